"""The gauge of a model's loss."""

from typing import ClassVar

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, format_number
from simframe_monitor.converters import as_tuple
from simframe_monitor.gauges.base import Gauge, Profiles, Quantity, ratio, shares
from simframe_monitor.log import Column, Log
from simframe_monitor.wording import label, quoted, some_of

_SUREST = 1e-4
"""A probability is kept this far from 0 and 1, so that one row's log loss is finite."""
_N_GROUPS = 20
_MOST_CLASSES = 200
_MOST_CODES = 20
"""Whole numbers with no more values than this are taken as classes."""
_FEWEST_LABELS = 20
_SURE_SHARE = 0.1
_LARGE_ERRORS = 0.01
_ROWS, _LOSS, _EXPECTED, _POSITIVES, _AUC, _LOW, _LOW_WRONG, _HIGH, _HIGH_WRONG = range(9)
_LARGE = _EXPECTED + 1
_WIDTHS = {"probability": _HIGH_WRONG + 1, "class": _EXPECTED + 1, "number": _LARGE + 1}
GIVEN_THE_PREDICTION = ("excess", "sure")
"""The kinds of quantity that do not move when only the mix of rows does."""
_NAMES = {"probability": "log loss", "class": "error rate", "number": "mean absolute error"}


@attrs.frozen(kw_only=True)
class Loss(Gauge):
    """How well the predictions fit the labels, in the rows that have both.

    Rows are grouped by their prediction. Their *expected* loss is the baseline's mean in their group, so it moves
    with the inputs, and loss in excess of it means that the label given the prediction has changed. The counts are
    the rows, and the sums of their loss and of their expected loss.

    A mean loss follows the weather, while gross mistakes stay rare until labels go wrong. So for numbers the large
    errors are counted too. For probabilities there follow the positive rows, the AUC, and at each end of the
    predictions the rows and the wrong ones among them.
    """

    tag: ClassVar = "loss"
    prediction: str
    target: str
    task: str
    """What is predicted: "probability", "class" or "number"."""
    classes: tuple[str, ...] = attrs.field(converter=as_tuple)
    """For probabilities, the negative label and the positive. For classes, those predicted, which are the groups."""
    edges: tuple[float, ...] = attrs.field(converter=as_tuple, default=())
    expected: tuple[float, ...] = attrs.field(converter=as_tuple, default=())
    variance: float = 0.0
    """Of one row's loss."""
    excess_variance: float = 0.0
    auc: float = 0.5
    bounds: tuple[float, ...] = attrs.field(converter=as_tuple, default=())
    """The probabilities that mark off the lowest and the highest predictions; or the size of a large error."""

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.target, self.prediction)

    @property
    def width(self) -> int:
        return _WIDTHS[self.task]

    @property
    def quantities(self) -> list[Quantity]:
        name = _NAMES[self.task]
        quantities = [
            Quantity(f"the model's {name}", "loss", "plain", side=1, least_spread=0),
            Quantity(f"the model's {name} beyond what its predictions imply", "excess", "plain", 1, least_spread=0),
        ]
        if self.task == "probability":
            quantities.append(Quantity("the model's AUC", "auc", "plain", side=-1, least_spread=0))
            for wrong, unit in zip(self.classes[::-1], ("lowest", "highest"), strict=True):
                title = f"{self.target} is {quoted(wrong)}"
                quantities.append(
                    Quantity(title, "sure", side=1, least_spread=0, unit=f"the rows with the {unit} predictions")
                )
        elif self.task == "number":
            title = f"the model is out by more than {format_number(self.bounds[0], 3)}"
            quantities.append(Quantity(title, "large", side=1))
        return quantities

    def count(self, log: Log) -> Floats:
        predicted, actual = self.read(log)
        losses = self.losses(predicted, actual)
        is_scored = ~np.isnan(losses)
        expected = np.array(self.expected)[self.groups(predicted)]
        counts = np.zeros((len(log.sizes), self.width))
        counts[:, _ROWS] = log.count(is_scored)
        counts[:, _LOSS] = log.reduce(np.add, np.where(is_scored, losses, 0), 0)
        counts[:, _EXPECTED] = log.reduce(np.add, np.where(is_scored, expected, 0), 0)
        if self.task == "probability":
            counts[:, _POSITIVES] = log.count(is_scored & (actual == 1))
            counts[:, _AUC] = [area_under_curve(predicted[span], actual[span]) for span in log.spans]
            is_low = is_scored & (predicted <= self.bounds[0])
            is_high = is_scored & (predicted >= self.bounds[1])
            marks = [is_low, is_low & (actual == 1), is_high, is_high & (actual == 0)]
            counts[:, _LOW:] = np.column_stack(list(map(log.count, marks)))
        elif self.task == "number":
            counts[:, _LARGE] = log.count(losses > self.bounds[0])
        return counts

    def measure(self, counts: Floats) -> Profiles:
        n_rows = np.where(counts[:, _ROWS] >= _FEWEST_LABELS, counts[:, _ROWS], np.nan)
        values: list[Floats] = [counts[:, _LOSS] / n_rows, (counts[:, _LOSS] - counts[:, _EXPECTED]) / n_rows]
        noise: list[Floats] = [self.variance / n_rows, self.excess_variance / n_rows]
        gross = []
        if self.task == "number":
            gross = [shares((counts[:, [_LARGE]], n_rows))]
        elif self.task == "probability":
            enough = np.where(np.isnan(n_rows)[:, None], 0, counts)
            gross = [shares((enough[:, [_LOW_WRONG]], enough[:, _LOW]), (enough[:, [_HIGH_WRONG]], enough[:, _HIGH]))]
            noise.append(_variance_of_auc(self.auc, counts[:, _POSITIVES], n_rows - counts[:, _POSITIVES]))
            values.append(np.where(np.isnan(noise[-1]), np.nan, counts[:, _AUC]))
        values += [part.values for part in gross]
        noise += [part.noise for part in gross]
        return Profiles(np.column_stack(values), np.column_stack(noise))

    def summary(self, counts: Floats) -> tuple[int, dict[str, float]]:
        """From one window's counts, its number of scored rows and its loss by name."""
        n_rows = int(counts[_ROWS])
        if not n_rows:
            return 0, {}
        mean = float(counts[_LOSS] / n_rows)
        if self.task != "probability":
            return n_rows, {"accuracy": 1 - mean} if self.task == "class" else {"absolute_error": mean}
        has_both_classes = 0 < counts[_POSITIVES] < n_rows
        return n_rows, {"log_loss": mean, "auc": float(counts[_AUC])} if has_both_classes else {"log_loss": mean}

    def read(self, log: Log) -> tuple[Floats, Floats]:
        """The predictions and the labels as numbers, with NaN for what is blank or cannot be scored."""
        prediction, target = log.columns[self.prediction], log.columns[self.target]
        if self.task == "number":
            return prediction.values, target.values
        if self.task == "probability":
            return prediction.values, _places(target, self.classes)
        classes = list(dict.fromkeys([*self.classes, *_labels(prediction), *_labels(target)]))
        return _places(prediction, classes), _places(target, classes)

    def losses(self, predicted: Floats, actual: Floats) -> Floats:
        if self.task == "number":
            return np.abs(predicted - actual)
        if self.task == "class":
            return np.minimum(np.abs(predicted - actual), 1)
        chances = np.clip(predicted, _SUREST, 1 - _SUREST)
        return -actual * np.log(chances) - (1 - actual) * np.log1p(-chances)

    def groups(self, predicted: Floats) -> Integers:
        if self.task == "class":
            return np.fmin(predicted, len(self.classes)).astype(np.intp)
        return np.searchsorted(self.edges, predicted)


def learn_loss(log: Log, prediction: str, target: str) -> Loss:
    task, classes = _task(log.columns[prediction], log.columns[target])
    gauge = Loss(prediction=prediction, target=target, task=task, classes=classes)
    predicted, actual = gauge.read(log)
    is_scored = ~np.isnan(predicted + actual)
    if np.count_nonzero(log.count(is_scored) >= _FEWEST_LABELS) < 2:
        raise InputError(
            f"To learn the model's usual loss, at least two windows need {_FEWEST_LABELS} rows with both "
            f"{prediction!r} and {target!r}. Use longer windows, or a period whose labels are in."
        )
    predicted, actual = predicted[is_scored], actual[is_scored]
    if task != "class":
        edges = np.quantile(predicted, np.arange(1, _N_GROUPS) / _N_GROUPS, method="lower")
        gauge = attrs.evolve(gauge, edges=np.unique(edges).tolist())
    losses = gauge.losses(predicted, actual)
    groups = gauge.groups(predicted)
    n_groups = 1 + len(classes if task == "class" else gauge.edges)
    # One more row of mean loss in each group gives an empty group an expectation.
    expected = (np.bincount(groups, losses, n_groups) + losses.mean()) / (np.bincount(groups, None, n_groups) + 1)
    bounds = []
    if task == "probability":
        bounds = np.quantile(predicted, [_SURE_SHARE, 1 - _SURE_SHARE]).tolist()
    elif task == "number":
        bounds = [float(np.quantile(losses, 1 - _LARGE_ERRORS))]
    return attrs.evolve(
        gauge,
        bounds=bounds,
        expected=expected.tolist(),
        variance=float(losses.var()),
        excess_variance=float(np.var(losses - expected[groups])),
        auc=area_under_curve(predicted, actual) if task == "probability" else 0.5,
    )


def _task(prediction: Column, target: Column) -> tuple[str, list[str]]:
    """Tell from the two columns what is predicted, and name the classes."""
    labels, predictions = _labels(target), _labels(prediction)
    known = prediction.values[~np.isnan(prediction.values)]
    is_whole = bool(np.all(known == np.rint(known)))
    if not is_whole and len(labels) == 2 and known.min() >= 0 and known.max() <= 1:
        return "probability", _positive_last(prediction, target, labels)
    are_numbers = not prediction.is_categorical and not target.is_categorical
    are_codes = is_whole and len(labels) <= _MOST_CODES and set(predictions) <= set(labels)
    if are_numbers and not are_codes and len(labels) > 2:
        return "number", []
    if is_whole and len(predictions) <= _MOST_CLASSES and set(predictions) & set(labels):
        return "class", predictions
    raise InputError(
        f"The prediction {prediction.name!r} does not fit the target {target.name!r}, which holds "
        f"{some_of(labels) or 'nothing'}. Give probabilities from 0 to 1 for a target of two classes, classes that are "
        "spelt as the target's are, or numbers for a target of numbers."
    )


def _positive_last(prediction: Column, target: Column, labels: list[str]) -> list[str]:
    """Of two words, the positive is the one that goes with the higher predictions."""
    if set(labels) == {"0", "1"}:
        return ["0", "1"]
    return labels if area_under_curve(prediction.values, _places(target, labels)) >= 0.5 else labels[::-1]


def _spelt(column: Column) -> tuple[list[str], Floats]:
    """The column's classes, and each row's number among them. True and false are spelt 1 and 0."""
    if column.is_categorical and column.kind != "boolean":
        return list(column.levels), column.values
    distinct = np.unique(column.values[~np.isnan(column.values)])[: _MOST_CLASSES + 1]
    codes = np.where(np.isin(column.values, distinct), np.searchsorted(distinct, column.values), np.nan)
    return list(map(label, distinct.tolist())), codes


def _labels(column: Column) -> list[str]:
    classes, codes = _spelt(column)
    return [classes[int(code)] for code in np.unique(codes[~np.isnan(codes)])]


def _places(column: Column, classes: list[str] | tuple[str, ...]) -> Floats:
    own, codes = _spelt(column)
    places = {name: place for place, name in enumerate(classes)}
    found = Column(column.name, "nominal", codes, tuple(own)).recode(places, other=-1, blank=-1)
    return np.where(found < 0, np.nan, found)


def area_under_curve(predicted: Floats, actual: Floats) -> float:
    """The chance that a positive row has a higher prediction than a negative one, with ties as a half."""
    is_known = ~np.isnan(predicted)
    positives = np.sort(predicted[is_known & (actual == 1)])
    negatives = np.sort(predicted[is_known & (actual == 0)])
    if not len(positives) or not len(negatives):
        return 0.5
    below = np.searchsorted(negatives, positives, "left") + np.searchsorted(negatives, positives, "right")
    return float(below.sum() / (2 * len(positives) * len(negatives)))


def _variance_of_auc(auc: float, positives: Floats, negatives: Floats) -> Floats:
    """Hanley and McNeil's formula. It is NaN without both classes."""
    two_positives = auc / (2 - auc) - auc**2
    two_negatives = 2 * auc**2 / (1 + auc) - auc**2
    terms = auc * (1 - auc) + (positives - 1) * two_positives + (negatives - 1) * two_negatives
    return ratio(terms, positives * negatives)
