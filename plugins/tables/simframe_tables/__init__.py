"""From files and frames to one pool, in three steps: sources, typing and pooling.

The kernel calls the functions that specs/tasks.md lists for an intake.
The other names are for plugins that declare this one as a component.
"""

from simframe_tables.dates import date_label
from simframe_tables.dependence import sign_of_dependence
from simframe_tables.design import check_design, describe_design
from simframe_tables.intake import read_pool, read_text
from simframe_tables.pooling.amounts import draw_counts, expand_counts, rows_by_weight
from simframe_tables.pooling.series import cut_series
from simframe_tables.sharing import with_shared_rows_told
from simframe_tables.sources.binary import chosen_columns
from simframe_tables.sources.limits import NoRowsError, check_shape
from simframe_tables.sources.readers import Batches, Wanted
from simframe_tables.spellings import is_number
from simframe_tables.typing.encoders import Encodable, Encoded, given_column
from simframe_tables.typing.schema import Schema
from simframe_tables.windows import OneWindow, Windows, in_time_order

__all__ = [
    "Batches",
    "Encodable",
    "Encoded",
    "NoRowsError",
    "OneWindow",
    "Schema",
    "Wanted",
    "Windows",
    "check_design",
    "check_shape",
    "chosen_columns",
    "cut_series",
    "date_label",
    "describe_design",
    "draw_counts",
    "expand_counts",
    "given_column",
    "in_time_order",
    "is_number",
    "read_pool",
    "read_text",
    "rows_by_weight",
    "sign_of_dependence",
    "with_shared_rows_told",
]
