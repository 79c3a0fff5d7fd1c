"""One explanation, from the pool to the summary."""

from collections.abc import Sequence

import attrs
import numpy as np

from simframe.plugin import Bench, Explanation, Finding, Floats, Pool, Result, listing, thread_map
from simframe_explain.column_pairs import explain_column_pairs
from simframe_explain.columns import score_columns
from simframe_explain.comparable import Comparable
from simframe_explain.differences import balance, differences
from simframe_explain.effects import Effects
from simframe_explain.encoded import gather_encoded
from simframe_explain.notes import describe_change, plain_change
from simframe_explain.sample_pairs import explain_sample_pairs
from simframe_explain.summary import summarise
from simframe_explain.testing import Testing
from simframe_tables import expand_counts, with_shared_rows_told

_MOST_COUNTED_ROWS = 100_000
_ROWS_WORTH_THREADS = 5000
_MOST_PAIRS_LISTED = 10


def _without_vectors(pool: Pool) -> Pool:
    """An encoder's axes are tested together, and not one by one. One stays if there is nothing else."""
    axes = [name for own in pool.encoded.values() for name in own.vectors]
    return pool.without_columns(set(axes[1:] if len(axes) == len(pool.table.names) else axes))


class Search:
    """Looks for differences in one pool."""

    def __init__(self, pool: Pool, testing: Testing) -> None:
        self._testing = testing
        self._request = Bench(pool, testing.seed).request(n_resamples=testing.n_resamples)
        self._given = pool
        self._pool = with_shared_rows_told(pool, once=self._request.manifest.get("shared_rows") == "once")
        self._warnings = [*self._pool.warnings, *Bench(self._pool, testing.seed).check_design()]

    def explanation(self, known: Sequence[Result]) -> Explanation:
        """Run all tests, but for the overall one if it is among the `known` results."""
        testing = self._testing
        overall = next(filter(self._is_overall_test, known), None)
        if overall is None:
            overall = Bench(self._given, testing.seed).run(self._request)
        assert overall.pvalue is not None
        fit = self._request.declared("adjustment") if "adjustment" in self._request.manifest else None
        if fit:
            self._warnings += overall.warnings
        pool = _without_vectors(self._pool)
        comparable = Comparable(pool, fit, testing.seed)
        self._warnings += comparable.warnings

        with_vectors = self._rows_to_permute()
        permuted = _without_vectors(with_vectors)
        if comparable.model:
            scores, changes = comparable.model.score_columns(testing.n_resamples)
        else:
            scores, changes = score_columns(permuted, testing)
        columns = self._columns(comparable, scores, changes)
        named = {row.name for row in columns if row.pvalue <= testing.level}
        encoded = {name for own in pool.encoded.values() for name in own.columns}
        alike = [column for column, name in enumerate(pool.table.names) if name not in named | encoded]
        if comparable.model:
            column_pairs = self._adjusted_pairs(comparable, alike)
        else:
            column_pairs = explain_column_pairs(permuted, alike, testing.seed, testing.n_resamples, self._warnings)
        of_permuted = comparable if pool.counts is None else Comparable(permuted)
        columns = gather_encoded(with_vectors, columns, testing, of_permuted)
        return Explanation(
            summary=summarise(overall.pvalue, columns, column_pairs, testing.level),
            pvalue=overall.pvalue,
            columns=columns,
            pairs=explain_sample_pairs(self._pool, testing, self._warnings),
            column_pairs=column_pairs,
            balance=balance(comparable),
            warnings=dict.fromkeys(self._warnings),
            **attrs.asdict(testing),
        )

    def _is_overall_test(self, result: Result) -> bool:
        """Whether this is the very test that would be run: the same method, options, seed and rows."""
        request, testing = self._request, self._testing
        options = {**request.options, "null": request.null_name, "n_resamples": testing.n_resamples}
        is_same_call = result.method == request.id and result.seed == testing.seed
        has_same_options = result.options.keys() == options.keys() and dict(result.options) == options
        return is_same_call and has_same_options and result.sizes == self._pool.totals

    def _rows_to_permute(self) -> Pool:
        if self._pool.counts is not None:
            self._warnings.append(
                f"The columns were tested on up to {_MOST_COUNTED_ROWS:,} of each sample's counted rows, drawn at "
                "random. Their effects and differences are those of all rows."
            )
        return expand_counts(self._pool, _MOST_COUNTED_ROWS, self._testing.seed)

    def _columns(self, comparable: Comparable, scores: Floats, changes: Sequence[str]) -> list[Finding]:
        table, level = comparable.pool.table, self._testing.level
        pvalues = self._testing.pvalues(scores).tolist()
        effects = Effects(comparable, level)
        in_own_units = differences(comparable, level)
        described = comparable.described()

        def finding(column: int) -> Finding:
            effect, low, high = effects.of(column)
            change = plain_change(table, column, changes[column])
            return Finding(
                name=table.names[column],
                effect=effect,
                low=low,
                high=high,
                pvalue=pvalues[column],
                change=change,
                note=describe_change(described, column, change),
                **in_own_units[column],
            )

        mapper = thread_map if len(table) >= _ROWS_WORTH_THREADS else map
        return list(mapper(finding, np.argsort(-scores[0], kind="stable").tolist()))

    def _adjusted_pairs(self, comparable: Comparable, columns: list[int]) -> list[Finding]:
        assert comparable.model is not None
        names = comparable.pool.table.names
        scores, pairs, effects = comparable.model.score_pairs(columns, self._testing.n_resamples)
        if not pairs:
            return []
        if unsearched := set(columns) - {column for pair in pairs for column in pair}:
            left_out = listing(names[column] for column in sorted(unsearched))
            self._warnings.append(f"Pairs of columns with {left_out} were not searched. Choose others with columns=.")
        pvalues = self._testing.pvalues(scores, rest=np.zeros(len(scores)))
        return [
            Finding(
                name=tuple(names[column] for column in pairs[place]),
                effect=float(effects[place]),
                pvalue=float(pvalues[place]),
                change="dependence",
            )
            for place in np.argsort(-scores[0], kind="stable")[:_MOST_PAIRS_LISTED]
        ]
