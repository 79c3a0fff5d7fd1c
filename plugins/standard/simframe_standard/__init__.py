"""The common distances, graphs, null distributions and output formats."""

from simframe_standard.results.cells import cell, records_section

__all__ = ["cell", "records_section"]
