"""The common distances, graphs, null distributions and output formats."""
