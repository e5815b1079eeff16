"""The one place that picks among the kernels."""
