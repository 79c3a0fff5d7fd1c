"""Labellings, block sums, their moments, and p-values."""
