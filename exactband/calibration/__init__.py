"""From a confidence level to a band: shapes and tables."""
