"""Samples in, statements out."""
