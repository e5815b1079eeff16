"""Samples, bounds and tables as people save them, read into plain values."""
