"""Gauges: each reduces the rows of a window to a few counts, and the counts to quantities that are watched."""
