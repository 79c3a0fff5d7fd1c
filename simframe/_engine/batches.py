"""How many labellings to score at once."""

import math

from simframe._engine.runner import current_runner, memory_limit, working_bytes
from simframe._engine.schemes import Layout, Rows, Scheme, WholeUnits
from simframe._engine.statistic import Statistic
from simframe._engine.weights import Weights

_LABELS_PER_BATCH = 2**22
_LARGEST_BATCH = 2048
_BYTES_PER_PASS = 2**30
"""Generous, since each batch makes all tiles anew."""
_ROWS_PER_TILE = 512


def batch_size(statistic: Statistic, layout: Layout, scheme: Scheme, count: int) -> int:
    """The size of the fewest, equal batches into which `count` labellings fit."""
    draws_tables = isinstance(scheme, Rows) and scheme.draws_tables
    width = len(layout.cell_sizes) if draws_tables else layout.n_rows
    n_samples = len(layout.sizes)
    if statistic.batch is not None:
        most = statistic.batch
    elif isinstance(statistic.measure, Weights):
        is_compact = isinstance(scheme, Rows | WholeUnits) and layout.cells is None and not layout.ordered
        budget = min(_BYTES_PER_PASS, memory_limit() // 4)
        most = min(_LARGEST_BATCH, budget // _bytes_per_labelling(width, n_samples, is_compact=is_compact))
    else:
        most = min(_LABELS_PER_BATCH, working_bytes() // (8 * (n_samples + 1))) // width
    most = max(1, min(most, current_runner().batch or most))
    n_batches = math.ceil(count / most)
    return math.ceil(count / n_batches)


def _bytes_per_labelling(width: int, n_samples: int, *, is_compact: bool) -> int:
    """What one labelling takes in the kernel's own products, which keep plain labels in a byte each."""
    bytes_per_label = 1 if is_compact else 16
    for_labels = bytes_per_label * (n_samples + 2) * width
    for_tiles = 24 * n_samples * min(width, _ROWS_PER_TILE) * current_runner().workers
    for_block_sums = 64 * n_samples**2
    return for_labels + for_tiles + for_block_sums
