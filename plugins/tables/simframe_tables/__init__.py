"""From files and frames to one pool, in three steps: sources, typing and pooling.

The kernel calls `read_pool`, `read_text` and `sign_of_dependence`.
The others are for plugins that declare this one as a component.
"""

from simframe_tables.dates import date_label
from simframe_tables.dependence import sign_of_dependence
from simframe_tables.intake import read_pool, read_text
from simframe_tables.pooling.series import cut_series
from simframe_tables.sources.readers import Batches, Wanted
from simframe_tables.typing.encoders import Encodable, Encoded
from simframe_tables.typing.schema import Schema
from simframe_tables.windows import Windows

__all__ = [
    "Batches",
    "Encodable",
    "Encoded",
    "Schema",
    "Wanted",
    "Windows",
    "cut_series",
    "date_label",
    "read_pool",
    "read_text",
    "sign_of_dependence",
]
