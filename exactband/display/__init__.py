"""Text, LaTeX, HTML and plots of plain values."""
