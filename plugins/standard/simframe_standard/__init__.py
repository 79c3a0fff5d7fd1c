"""The common distances, graphs, null distributions and output formats."""

from simframe_standard.results.answers import LEVEL, answer_of, shown_pvalue
from simframe_standard.results.cells import cell, records_section
from simframe_standard.results.details import detail_sections

__all__ = ["LEVEL", "answer_of", "cell", "detail_sections", "records_section", "shown_pvalue"]
