"""Scenarios in which a generator copies. The samples are training, held-out and synthetic rows."""

from dataclasses import replace
from typing import Any

import numpy as np

from simframe_authoring.study.scenarios import SCENARIOS, Scenario

_SHARE_COPIED = 0.3
_NOISE = 0.1


class Copying(Scenario):
    """Three in ten synthetic rows are training rows: exactly, or with noise of a tenth of a standard deviation."""

    def __call__(self, rng: np.random.Generator, n: int = 0) -> dict[str, Any]:
        training, held_out, synthetic = (rng.normal(size=(size, self.columns)) for size in self.sizes)
        copies = rng.choice(training, round(_SHARE_COPIED * len(synthetic)))
        noise = _NOISE * (self.difference == "near-copying")
        synthetic[: len(copies)] = copies + noise * rng.normal(size=copies.shape)
        return {"samples": [self._as_recorded(rows) for rows in (training, held_out, synthetic)]}


_KINDS = {scenario.kind: scenario for scenario in SCENARIOS}
COPYING = [
    Copying(**vars(replace(like, kind=f"copied-{like.kind}", difference=difference, sizes=like.sizes[:1] + like.sizes)))
    for like in (_KINDS[kind] for kind in ("plain", "plane", "wide", "large", "unbalanced", "categorical", "mixed"))
    for difference in ("copying", "near-copying")
]
