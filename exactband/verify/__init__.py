"""Printed claims against computed values."""
