"""Numbers in, numbers out: one algorithm a file, and no SymPy."""
