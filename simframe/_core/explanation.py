"""Where samples differ."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from simframe._core.dispatch import declared, load, task_for
from simframe._core.plain import to_plain
from simframe._core.sections import Section, render_sections


def _tuple(items: Any) -> tuple[Any, ...]:
    return tuple(items)


def _name(name: Any) -> str | tuple[str, ...]:
    return name if isinstance(name, str) else tuple(name)


@attrs.frozen(kw_only=True)
class Finding:
    """One column, pair of samples or pair of columns."""

    name: str | tuple[str, ...] = attrs.field(converter=_name)
    effect: float
    pvalue: float
    """Adjusted, so that the chance of any false finding in its list is at most the level."""
    change: str = ""
    """For a column, what differs most: level, spread, shape, category shares or missingness."""
    note: str = ""
    """For a column, that change in its own units, such as "median 31 to 38"."""
    low: float | None = None
    high: float | None = None
    """For a column, confidence bounds on its true effect. The chance that any column's fail is at most the level."""
    difference: float | None = None
    """For a numeric or 0/1 column of two samples: the second's mean less the first's, in the column's own unit."""
    difference_low: float | None = None
    difference_high: float | None = None
    """Its confidence interval, at the level and for this column alone."""
    standardized_difference: float | None = None
    variance_ratio: float | None = None
    summaries: Mapping[str, Mapping[str, Any]] = attrs.field(factory=dict, hash=False, repr=False)
    """For a column, by sample: its `mean` and standard deviation `sd`, or the `shares` of its levels."""
    examples: Sequence[Mapping[str, Any]] = attrs.field(default=(), converter=_tuple, hash=False, repr=False)
    """For an encoded column: rows that are typical of the change, each with its `sample`, `position` and `value`."""
    terms: Sequence[Mapping[str, Any]] = attrs.field(default=(), converter=_tuple, hash=False, repr=False)
    """For such a column: the words that changed, with `term`, `shares` and `pvalue`; for a property, `change`."""


def _findings(rows: Any) -> tuple[Finding, ...]:
    return tuple(row if isinstance(row, Finding) else Finding(**row) for row in rows)


@attrs.frozen(kw_only=True)
class Explanation:
    """Each list has the clearest finding first."""

    summary: str
    pvalue: float
    """Of the default test on all columns."""
    columns: tuple[Finding, ...] = attrs.field(converter=_findings)
    """The effect is the largest gap, from 0 to 1, between two samples' distribution functions or category shares."""
    pairs: tuple[Finding, ...] = attrs.field(converter=_findings)
    """Pairs of samples, if there are more than two. The effect is that of the default test."""
    column_pairs: tuple[Finding, ...] = attrs.field(converter=_findings)
    """Pairs of the columns that do not differ singly. The effect is the largest gap between two correlations."""
    balance: Sequence[Mapping[str, Any]] = attrs.field(default=(), converter=_tuple, hash=False)
    """With weights or covariates: the standardised difference of each `name`, `before` and `after` adjusting."""
    adjust: str = "westfall-young"
    level: float
    n_resamples: int
    seed: int
    warnings: tuple[str, ...] = attrs.field(default=(), converter=_tuple)

    def to_dict(self) -> dict[str, Any]:
        return to_plain(attrs.asdict(self))

    def to_frame(self, part: str = "columns") -> Any:
        """A pandas data frame of the "columns", "pairs", "column_pairs", "balance" or "terms"."""
        return load(task_for("explain")).to_frame(self, part)

    def sections(self) -> list[Section]:
        """Its text, for a format to lay out."""
        return list(declared(task_for("explain"), "sections")(self))

    def __str__(self) -> str:
        return render_sections(self.sections())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def as_explanation(stored: "Explanation | Mapping[str, Any] | None") -> Explanation | None:
    return Explanation(**stored) if isinstance(stored, Mapping) else stored
