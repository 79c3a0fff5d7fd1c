"""What every resampling scheme offers, and the rows that it draws for."""

from abc import ABC, abstractmethod
from functools import cached_property

import attrs
import numpy as np

from simframe._engine.blocks import Blocks
from simframe._engine.labellings import Labellings, label_type
from simframe._engine.streams import stream
from simframe._errors import PluginError
from simframe._types import Integers


class Scheme(ABC):
    """A way to resample. Labelling 0 is the observed one, and labelling i depends on the seed and i alone."""

    @abstractmethod
    def draw(self, start: int, stop: int) -> Labellings:
        """The random labellings with these numbers."""

    @abstractmethod
    def describe(self) -> str:
        """A sentence that tells the user how the rows were resampled."""

    def count(self, most: int) -> int | None:
        """The number of distinct, equally likely labellings, if there are at most `most` and `listed` gives them."""
        return None

    def listed(self, start: int, stop: int) -> Labellings:
        """The labellings with these numbers in a list of all, which starts with the observed one."""
        raise PluginError("A scheme that counts its labellings must also list them. Implement listed.")


@attrs.frozen(eq=False)
class Layout:
    """The rows that are resampled, stacked sample by sample, and the form in which a statistic wants its labellings."""

    sizes: tuple[int, ...]
    seed: int
    ordered: bool = False
    cells: Integers | None = None
    blocks: Blocks | None = None
    """If given, labels are those of the blocks."""

    @cached_property
    def labels(self) -> Integers:
        """The observed sample of each row."""
        samples = np.arange(len(self.sizes), dtype=label_type(len(self.sizes)))
        return np.repeat(samples, self.sizes)

    @property
    def n_rows(self) -> int:
        return sum(self.sizes)

    @cached_property
    def cell_sizes(self) -> Integers:
        assert self.cells is not None
        return np.bincount(self.cells)

    def random_words(self, purpose: str, start: int, stop: int, width: int) -> Integers:
        """(B, width): random 64-bit words, of which each labelling has its own."""
        bits = stream(self.seed, purpose).bit_generator
        bits.advance(start * width)  # type: ignore[attr-defined]
        return bits.random_raw((stop - start, width))

    def batch(self, start: int, stop: int, **forms: Integers) -> Labellings:
        """The labellings with these numbers, in the forms given."""
        return Labellings(self.sizes, numbers=np.arange(start, stop), seed=self.seed, blocks=self.blocks, **forms)

    def batch_for_statistic(self, start: int, stop: int, **forms: Integers) -> Labellings:
        """The same, counted into cells if the statistic has them."""
        batch = self.batch(start, stop, **forms)
        if self.cells is None:
            return batch
        return self.batch(start, stop, tables=self.tabulate(self.cells, batch.labels, len(self.cell_sizes)))

    def tabulate(self, cells: Integers, labels: Integers, n_cells: int) -> Integers:
        """(B, k, n_cells) counts, where `cells` or `labels` has a row for each labelling."""
        codes = labels.astype(np.intp) * n_cells + cells
        table_size = len(self.sizes) * n_cells
        codes += np.arange(len(codes))[:, None] * table_size
        counts = np.bincount(codes.ravel(), minlength=len(codes) * table_size)
        return counts.reshape(len(codes), len(self.sizes), n_cells)
