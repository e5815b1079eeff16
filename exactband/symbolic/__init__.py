"""The papers' mathematics, line for line."""
