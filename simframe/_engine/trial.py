"""Scoring a statistic on the observed labelling and on resampled ones."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import attrs
import numpy as np

from simframe._engine.batches import batch_size
from simframe._engine.block_sums import BlockSums, score_by_sizes
from simframe._engine.blocks import Blocks, blocks_of
from simframe._engine.labellings import Labellings
from simframe._engine.pvalues import RELATIVE_TIE, Scores, Tail
from simframe._engine.runner import track, working_bytes
from simframe._engine.schemes import Bootstrap, Layout, Rows, Scheme, permutations
from simframe._engine.screening import form_to_screen, rough_scores
from simframe._engine.statistic import Outcome, Statistic
from simframe._engine.streams import stream
from simframe._engine.tiled_form import TiledForm
from simframe._engine.weights import Weights
from simframe._errors import ComputationError, PluginError, UnsuitableDataError
from simframe._types import Floats, Integers

EARLY_STOP_COUNT = 20
"""With `early_stop`, resampling ends once this many resamples were as extreme as the observed value."""
_FIRST_LOOK = 100
_BYTES_PER_SHARED_LABEL = 9


class Trial:
    """A prepared statistic with what a null distribution needs to judge it."""

    def __init__(
        self,
        statistic: Statistic,
        *,
        labels: Integers,
        strata: Integers | None,
        seed: int,
        tail: Tail,
        n_resamples: int | None = None,
        early_stop: bool = False,
        units: Integers | None = None,
        shared: dict[Any, Any] | None = None,
        roles: Mapping[str, Floats] | None = None,
    ) -> None:
        n_samples = int(labels.max()) + 1
        blocks = None if units is None else blocks_of(labels, units, strata)
        if statistic.strata is not None:
            strata, blocks = _within(statistic.strata, strata, blocks)
            shared = None  # the other methods of the call permute more freely
        roles = roles or {}
        if (rows := statistic.rows) is not None:
            if (np.diff(rows) <= 0).any():
                raise PluginError("Statistic.rows must be ascending, with no row twice.")
            labels = labels[rows]
            strata = None if strata is None else strata[rows]
            blocks = None if blocks is None else _among(blocks, rows)
            roles = {name: values[rows] for name, values in roles.items()}
        if blocks is not None and len(blocks) == len(labels):  # single rows, which trade places within their groups
            strata = blocks.groups
            blocks = None
        self.statistic = statistic
        self.labels = labels
        self.strata = strata
        self.roles = roles
        self.sizes = tuple(np.bincount(labels, minlength=n_samples).tolist())
        self.tail = tail
        self.n_resamples = statistic.n_resamples if n_resamples is None else n_resamples
        self._layout = Layout(self.sizes, seed, statistic.ordered, statistic.cells, blocks)
        self._permutations = statistic.scheme or permutations(self._layout, strata)
        self._early_stop = early_stop
        self._shared = None if statistic.scheme else shared
        self._kept: TiledForm | None = None
        self._observed: tuple[Any, Floats] | None = None

    @property
    def observed(self) -> Any:
        """What the statistic measured on the observed labelling."""
        return self._observe()[0]

    @property
    def value(self) -> float:
        """The observed statistic."""
        return float(self._report(self._observe()[1][:1])[0])

    @property
    def observed_scores(self) -> Scores:
        """The scores of the observed labelling alone, with their tolerance."""
        return self._scores(self._observe()[1][None])

    def rng(self, number: int | None = None) -> np.random.Generator:
        """A new generator at the start of the null's own stream, or of the stream of the labelling with this number."""
        numbers = () if number is None else (number,)
        return stream(self._layout.seed, "null", *numbers)

    def batch(self, labels: Integers, start: int) -> Labellings:
        """For a scheme: its (B, N) labels, numbered from `start`, in the form that the statistic takes."""
        labels = np.asarray(labels)
        if self.statistic.ordered:
            raise UnsuitableDataError("depends on the order of the rows, which this null does not resample")
        if labels.shape[1:] != self.labels.shape or (np.sort(labels, axis=1) != self.labels).any():
            raise PluginError("Each labelling of a scheme must give every sample its observed number of rows.")
        if start == 0 and (labels[0] != self.labels).any():
            raise PluginError("Labelling 0 of a scheme must be the observed one, trial.labels.")
        of_rows = attrs.evolve(self._layout, blocks=None)
        return of_rows.batch_for_statistic(start, start + len(labels), labels=labels.astype(of_rows.labels.dtype))

    def score(self, labellings: Labellings) -> Floats:
        """(B, J): the scores of a batch."""
        return self._measure(labellings)[1]

    def judge(self, resampled: Floats) -> Outcome:
        """Conclude from the (B, J) scores of labellings that are exchangeable with the observed one."""
        return self._conclude(self._scores(np.vstack([self._observe()[1], resampled])))

    def resample(self, scheme: Scheme | Literal["permutation", "bootstrap"]) -> Outcome:
        """Draw, score and conclude. All labellings are scored if the scheme has no more than `n_resamples`."""
        if self.n_resamples == 0:
            return Outcome()
        if not isinstance(scheme, Scheme):
            scheme = self._permutations if scheme == "permutation" else Bootstrap(self._layout)
        if count := scheme.count(self.n_resamples):
            values = self._score_range(scheme, 0, count, listed=True)
            outcome = self._conclude(self._scores(values), enumerated=True)
        elif self._early_stop:
            outcome = self._resample_sequentially(scheme)
        else:
            outcome = self._conclude(self._scores(self._score_range(scheme, 0, self.n_resamples + 1)))
        return attrs.evolve(outcome, scheme=scheme.describe())

    def _resample_sequentially(self, scheme: Scheme) -> Outcome:
        """Besag and Clifford's rule. A statistic that concludes for itself is looked at in fixed stages."""
        total = self.n_resamples + 1
        stages = []
        for start, stop in _stages(total):
            stages.append(self._score_range(scheme, start, stop))
            scores = self._scores(np.vstack(stages))
            outcome = self._conclude(scores)
            if self.statistic.conclude or self.statistic.randomize_ties:
                # Valid because the bar only falls: whoever goes on has a p-value below every earlier bar.
                if outcome.pvalue is not None and outcome.pvalue > EARLY_STOP_COUNT / stop:
                    break
                continue
            reached = np.flatnonzero(scores.reached())
            if len(reached) > EARLY_STOP_COUNT:
                n_used = int(reached[EARLY_STOP_COUNT])
                outcome = self._conclude(self._scores(scores.values[: n_used + 1]))
                outcome = attrs.evolve(outcome, pvalue=EARLY_STOP_COUNT / n_used)
                break
        return attrs.evolve(outcome, least_pvalue=min(outcome.least_pvalue, 1 / total))

    def _conclude(self, scores: Scores, *, enumerated: bool = False) -> Outcome:
        statistic = self.statistic
        own = statistic.conclude(scores) if statistic.conclude else Outcome()
        tie_weight = 1 - self.rng().random() if statistic.randomize_ties else 1.0
        null = self._report(scores.values[:, 0]) if own.null_distribution is None else own.null_distribution
        if not enumerated:
            null = null[1:]  # the observed labelling is no resample
        least = float(scores.pvalues().min()) if enumerated and not statistic.conclude else 1 / len(scores.values)
        return attrs.evolve(
            own,
            pvalue=scores.pvalue(tie_weight=tie_weight) if own.pvalue is None else own.pvalue,
            null_distribution=null,
            n_resamples=len(scores.values) if enumerated else len(scores.values) - 1,
            enumerated=enumerated,
            tied=0.0 if statistic.conclude else scores.tied_share(),
            least_pvalue=0.0 if statistic.randomize_ties else max(least, own.least_pvalue),
        )

    def _scores(self, values: Floats) -> Scores:
        statistic = self.statistic
        tolerance = statistic.tolerance(self.observed) if callable(statistic.tolerance) else statistic.tolerance
        if isinstance(statistic.measure, Weights):
            tolerance = tolerance + self.observed.rounding(statistic.score)
        if not (np.isfinite(tolerance) & (np.asarray(tolerance) >= 0)).all():
            raise ComputationError("The statistic's terms overflowed, so there is no p-value. Rescale the data.")
        return Scores(values, np.broadcast_to(tolerance, values.shape[1:]), self.tail)

    def _score_range(self, scheme: Scheme, start: int, stop: int, *, listed: bool = False) -> Floats:
        step = batch_size(self.statistic, self._layout, scheme, stop - start)
        starts = range(start, stop, step)
        may_screen = isinstance(scheme, Rows) and not listed
        scores = []
        for first in track(starts, len(starts), "resampling"):
            labellings = self._draw(scheme, first, min(first + step, stop), listed=listed)
            if may_screen and (form := form_to_screen(self.statistic, labellings)):
                scores.append(self._screen(form, labellings))
                continue
            measured, values = self._measure(labellings)
            if first == 0:  # scored with the rest, so that a tiled W is made only once
                self._observed = measured[0], values[0]
            scores.append(values)
        return np.vstack(scores)

    def _screen(self, form: TiledForm, labellings: Labellings) -> Floats:
        """Score in single precision, and again in double wherever the error could change the count."""
        if self._kept is None:
            self._kept = form.kept()
            self.statistic = attrs.evolve(self.statistic, measure=Weights(self._kept))
        observed = self.observed_scores
        values, errors = rough_scores(self.statistic, self._kept, labellings)
        with np.errstate(invalid="ignore"):
            margin = errors + observed.tolerance + 2 * RELATIVE_TIE * np.abs(observed.values)
            sure = (np.abs(values - observed.values) > margin).all(axis=1)
        if len(unsure := np.flatnonzero(~sure)):
            values[unsure] = self.score(labellings[unsure])
        return values

    def _draw(self, scheme: Scheme, start: int, stop: int, *, listed: bool) -> Labellings:
        """The methods of one call share the permutations that they have in common, while those fit."""
        draw = scheme.listed if listed else scheme.draw
        fits = stop * self._layout.n_rows * _BYTES_PER_SHARED_LABEL <= working_bytes()
        if self._shared is None or scheme is not self._permutations or not fits:
            return draw(start, stop)
        key = (listed, self.statistic.ordered, start, stop)
        if key not in self._shared:
            self._shared[key] = draw(start, stop)
        return self._shared[key]

    def _observe(self) -> tuple[Any, Floats]:
        if self._observed is None:
            measured, values = self._measure(self._permutations.draw(0, 1))
            self._observed = measured[0], values[0]
        return self._observed

    def _measure(self, labellings: Labellings) -> tuple[Any, Floats]:
        measure = self.statistic.measure
        score = self.statistic.score
        measured = measure.block_sums(labellings) if isinstance(measure, Weights) else measure(labellings)
        scored = score_by_sizes(score, measured) if isinstance(measured, BlockSums) else score(measured)
        values = np.asarray(scored, float)
        if values.ndim not in (1, 2) or len(values) != len(labellings):
            raise PluginError(f"The statistic scored {len(labellings)} labellings with shape {values.shape}.")
        overflowed = isinstance(measure, Weights) and not np.isfinite(measured.totals).all()
        if overflowed or np.isnan(values).any():
            raise ComputationError(
                "The statistic is not a number for some labelling, so there is no p-value. "
                "Look for extreme values in the data and the options."
            )
        return measured, values.reshape(len(values), -1)

    def _report(self, scores: Floats) -> Floats:
        return self.statistic.report(scores) if self.statistic.report else scores


def _within(own: Integers, strata: Integers | None, blocks: Blocks | None) -> tuple[Integers, Blocks | None]:
    """Divide the user's strata, and the groups of the blocks, by the statistic's own strata."""

    def divided(groups: Integers | None, codes: Integers) -> Integers:
        crossed = codes if groups is None else groups * (int(codes.max()) + 1) + codes
        return np.unique(crossed, return_inverse=True)[1]

    if blocks is not None:
        of_block = np.empty(len(blocks), np.intp)
        of_block[blocks.of_row] = own
        if (of_block[blocks.of_row] != own).any():
            raise PluginError("Statistic.strata must be the same for all rows of a block.")
        blocks = attrs.evolve(blocks, groups=divided(blocks.groups, of_block))
    return divided(strata, own), blocks


def _among(blocks: Blocks, rows: Integers) -> Blocks:
    """The blocks of these rows. They keep their groups, so one whose partner is not among them stays where it is."""
    present, first, of_row = np.unique(blocks.of_row[rows], return_index=True, return_inverse=True)
    order = np.argsort(first)
    kept = present[order]
    groups = None if blocks.groups is None else np.unique(blocks.groups[kept], return_inverse=True)[1]
    return Blocks(np.argsort(order)[of_row], blocks.labels[kept], groups)


def _stages(total: int) -> Iterator[tuple[int, int]]:
    """The spans of labellings after each of which early stopping looks at the scores."""
    start, stop = 0, _FIRST_LOOK
    while start < total:
        yield start, min(stop, total)
        start, stop = stop, 3 * stop
