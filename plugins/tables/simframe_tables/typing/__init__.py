"""From the raw cells of all samples together to one typed column."""
