"""Running one method: hooks, the problem it is given, and its result."""
