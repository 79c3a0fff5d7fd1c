"""One finding for each column that an encoder turned into numbers: what changed in it, and rows that show it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import attrs
import numpy as np

from simframe import PluginError
from simframe.plugin import Bench, Extension, Finding, Floats, Pool
from simframe_explain.comparable import Comparable
from simframe_explain.terms import changed_terms
from simframe_explain.testing import Testing
from simframe_tables import Encoded

_KINDS_OF_EVIDENCE = 3
"""A column's properties, its terms, and the test of all its numbers together."""
_RESAMPLES_PER_COLUMN = 200
_EXAMPLES_OF_A_SAMPLE = 3
_MOST_TERMS_IN_NOTE = 3
_MOST_ROWS_RANKED = 20_000


def gather_encoded(pool: Pool, findings: list[Finding], testing: Testing, comparable: Comparable) -> list[Finding]:
    """Replace the findings on encoded columns' properties by one on each such column. `pool` has their vectors too."""
    if not pool.encoded:
        return findings
    of_encoders = {name for own in pool.encoded.values() for name in own.columns}
    gathered = [row for row in findings if row.name not in of_encoders]
    n_columns = len(gathered) + len(pool.encoded)
    testing = attrs.evolve(testing, n_resamples=max(testing.n_resamples, _RESAMPLES_PER_COLUMN * n_columns))
    for name, encoded in pool.encoded.items():
        own = pool.without_columns(set(pool.table.names) - set(encoded.columns))
        properties = [row for row in findings if row.name in encoded.columns]
        gathered.append(_finding(name, own, properties, n_columns, testing, comparable))
    return sorted(gathered, key=lambda row: row.pvalue)


def _finding(
    name: str, pool: Pool, properties: Sequence[Finding], n_columns: int, testing: Testing, comparable: Comparable
) -> Finding:
    encoded = pool.encoded[name]
    module = _module_of(encoded)
    codes = encoded.codes[pool.positions]
    bench = Bench(pool, testing.seed)
    whole = bench.run(bench.request(n_resamples=testing.n_resamples, early_stop=True))
    terms: list[dict[str, Any]] = []
    marks: Floats = np.zeros(len(codes))
    least = whole.pvalue or 1.0
    if hasattr(module, "terms"):
        words, holds = module.terms(encoded.values, np.bincount(codes, minlength=len(encoded.values)))
        terms, marks, least_of_terms = changed_terms(pool, words, holds[codes], testing, comparable)
        least = min(least, least_of_terms)
    pvalue = min(1.0, _KINDS_OF_EVIDENCE * min([n_columns * least, *(row.pvalue for row in properties)]))
    changed = [row for row in properties if row.pvalue <= testing.level]
    for row in changed:
        terms.append({"term": str(row.name).removeprefix(f"{name}:"), "change": row.note, "pvalue": row.pvalue})
    differs = pvalue <= testing.level
    return Finding(
        name=name,
        effect=max([whole.estimate or 0.0, *(row.effect for row in changed)]),
        pvalue=pvalue,
        change=encoded.encoding.type,
        note=", ".join(term["term"] for term in terms[:_MOST_TERMS_IN_NOTE]) if differs else "",
        terms=terms if differs else (),
        examples=_examples(pool, encoded, marks, comparable.weights, module) if differs else (),
    )


def _module_of(encoded: Encoded) -> Any:
    """Give the code of the encoder, or for the user's own function that of the type's default, if it is installed."""
    of_type = [own for own in Extension.every("encoder") if own.manifest["type"] == encoded.encoding.type]
    of_type.sort(key=lambda own: (own.id != encoded.encoding.encoder, not own.manifest.get("default")))
    with suppress(PluginError):
        return of_type[0].module()
    return None


def _examples(pool: Pool, encoded: Encoded, marks: Floats, weights: Floats, module: Any) -> list[dict[str, Any]]:
    """Choose the rows of the two samples furthest apart that lie furthest along their difference.

    `marks` are positive for rows with terms of the later of two samples, and negative for those of the earlier.
    """
    rows = np.arange(0, len(pool.labels), 1 + len(pool.labels) // _MOST_ROWS_RANKED)
    labels, values = pool.labels[rows], pool.table.values[rows]
    values = np.nan_to_num(values - np.nanmean(values, axis=0))
    values = (values / (values.std(axis=0) + 1e-12)).clip(-3, 3)
    members = (labels == np.arange(len(pool.sizes))[:, None]) * weights[rows]
    means = members @ values / np.maximum(members.sum(axis=1, keepdims=True), 1e-300)
    odd = int(np.linalg.norm(means - means.mean(axis=0), axis=1).argmax())
    first, second = sorted((odd, int(np.linalg.norm(means - means[odd], axis=1).argmax())))
    gap = means[second] - means[first]
    along = values @ gap**3  # the cube lets the axes that truly differ outweigh the many that do by chance
    along = along / (along.std() or 1) + (3 * marks[rows] if len(pool.sizes) == 2 else 0)

    examples = []
    for sample, direction in ((second, 1), (first, -1)):
        ranked = rows[labels == sample][np.argsort(-direction * along[labels == sample], kind="stable")]
        seen: set[str | None] = {None}
        for position in pool.positions[ranked].tolist():
            value = encoded.values[encoded.codes[position]]
            if len(seen) > _EXAMPLES_OF_A_SAMPLE:
                break
            if value not in seen:
                seen.add(value)
                shown = {"thumbnail": module.thumbnail(value)} if hasattr(module, "thumbnail") else {}
                examples.append({"sample": pool.sample_names[sample], "position": position, "value": value, **shown})
    return examples
