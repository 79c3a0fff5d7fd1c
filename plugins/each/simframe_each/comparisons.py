"""What `compare_each` returns."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import attrs

from simframe.plugin import InputError, Result, Results, check_stored, listing, method_id

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_VALUES = ("estimate", "statistic", "pvalue", "adjusted_pvalue")


@attrs.frozen
class Skipped:
    name: str
    reason: str


@attrs.frozen(eq=False, repr=False)
class Comparisons(Results):
    """A result for each comparison and method, in the order of the samples.

    What concerns them all is in the first one's `data["each"]`, where a result format finds it too.
    """

    @property
    def against(self) -> str:
        return self[0].data["each"]["against"]

    @property
    def every(self) -> str | int | None:
        return self[0].data["each"]["every"]

    @property
    def skipped(self) -> tuple[Skipped, ...]:
        """The windows, samples or pairs that could not be compared."""
        return tuple(Skipped(one["name"], one["reason"]) for one in self[0].data["each"]["skipped"])

    def to_frame(self) -> "pd.DataFrame":
        """A row for each result."""
        import pandas as pd

        rows = [
            dict(zip(("first", "second", "n_first", "n_second"), (*result.samples, *result.sizes), strict=True))
            | {name: getattr(result, name) for name in ("method", *_VALUES, "n_resamples")}
            | {"differs": result.data["each"]["differs"]}
            | {name: result.details[name] for name in ("lower", "upper") if name in result.details}
            | ({"verdict": result.verdict.value} if result.verdict else {})
            for result in self
        ]
        return pd.DataFrame(rows).astype(dict.fromkeys(_VALUES, float))

    def matrix(self, value: str | None = None, *, method: str | None = None) -> "pd.DataFrame":
        """A symmetric table of samples by samples, with NaN for pairs that were not compared.

        Args:
            value: "estimate", "statistic", "pvalue" or "adjusted_pvalue". The default is the estimate, or the
                statistic of a method that has none. The diagonal is 0, and for p-values 1.
            method: One of the methods that were run; by default the first.
        """
        import pandas as pd

        method = self[0].method if method is None else method_id(method)
        own = [result for result in self if result.method == method]
        if not own or value not in (None, *_VALUES):
            methods = listing(dict.fromkeys(result.method for result in self))
            raise InputError(f"matrix takes a value from {listing(_VALUES)}, and a method from {methods}.")
        value = value or ("statistic" if own[0].estimate is None else "estimate")
        met = dict.fromkeys(name for result in own for name in result.samples)
        names = [name for name in dict.fromkeys([*self[0].data["each"]["samples"], *met]) if name in met]
        cells = {name: {name: float("pvalue" in value)} for name in names}
        for result in own:
            first, second = result.samples
            cells[first][second] = cells[second][first] = getattr(result, value)
        return pd.DataFrame(cells, index=names, dtype=float)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON. See specs/comparisons.schema.json."""
        about = {"against": self.against, "every": self.every, "skipped": list(map(attrs.asdict, self.skipped))}
        return {"format_version": FORMAT_VERSION, **about, "results": [result.to_dict() for result in self]}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Comparisons":
        """Load what `to_dict` gave."""
        check_stored(stored, "comparisons", "the stored results of compare_each")
        return cls(tuple(map(Result.from_dict, stored["results"])))

    def __repr__(self) -> str:
        return self.render()
