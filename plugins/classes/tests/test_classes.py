from types import SimpleNamespace

import numpy as np
import pytest

import simframe
from simframe.plugin import Table
from simframe_classes import read_classes


def classes_of(values, kind="numeric", levels=()):
    target = Table(np.array(values, float)[:, None], ("y",), (kind,), (levels,))
    return read_classes(SimpleNamespace(target=target))


@pytest.mark.parametrize(
    ("values", "kind", "levels", "names"),
    [
        ([9, 7, 9, 9], "numeric", (), ("7", "9")),
        ([1.5, 0.5, 1.5, 1.5], "numeric", (), ("0.5", "1.5")),
        ([np.nan, 1, np.nan, np.nan], "numeric", (), ("1", "missing")),
        ([2, 0, 2, 2], "nominal", ("cat", "unused", "dog"), ("cat", "dog")),
        ([1, 0, 1, 1], "boolean", (), ("False", "True")),
        ([1, 0, 1, 1], "date", (), ("1970-01-01", "1970-01-02")),
    ],
)
def test_classes_are_named_as_the_user_wrote_them(values, kind, levels, names):
    classes = classes_of(values, kind, levels)
    assert classes.names == names
    assert classes.codes.tolist() == [1, 0, 1, 1]


@pytest.mark.parametrize("values", [np.linspace(0, 1, 8), np.arange(50), np.repeat(np.arange(30) / 10, 20)])
def test_measurements_are_refused(values):
    with pytest.raises(simframe.InputError, match="'y' looks continuous"):
        classes_of(values)


def test_many_classes_are_taken_if_they_repeat_or_are_text():
    assert len(classes_of(np.repeat(np.arange(100), 5)).names) == 100
    assert len(classes_of(np.arange(50), "nominal", tuple(map(str, range(50)))).names) == 50
