"""Sentences about a whole baseline, or a whole batch."""

import math
from collections.abc import Sequence

from simframe_monitor.gauges.pairs import Pair
from simframe_monitor.gauges.presence import Blanks
from simframe_monitor.record import Record
from simframe_monitor.verdicts import Window
from simframe_monitor.wording import counted, some_of

DEFAULT_ALARM_RATE = 0.05


def headline(windows: Sequence[Window]) -> str:
    n_alarms = sum(window.alarm for window in windows)
    if len(windows) == 1:
        return f"{windows[0].name} {'raised an alarm' if n_alarms else 'is ordinary'}"
    return f"{n_alarms or 'None'} of {len(windows)} windows raised an alarm"


def describe(record: Record) -> list[str]:
    """Say what the baseline was learnt from, and what it watches."""
    plan = record.plan
    n_rows = counted(int(record.sizes.sum()), "row")
    if plan.cut == "whole":
        sentences = [f"The baseline is one table of {n_rows}, cut at random into {record.n_windows} parts."]
    else:
        span = f"from {record.names[0]} to {record.names[-1]}"
        sentences = [f"The baseline has {n_rows} in {record.n_windows} windows, {span}."]
    n_columns = sum(isinstance(gauge, Blanks) for gauge in record.gauges)
    n_pairs = sum(isinstance(gauge, Pair) for gauge in record.gauges)
    watched = f"It watches {counted(n_columns, 'column')} and {counted(n_pairs, 'pair')} of them"
    sentences.append(
        f"{watched}, and allows for the {record.cycle.name}." if record.cycle.n_phases > 1 else f"{watched}."
    )
    if record.loss:
        sentences.append(f"It also watches how well {plan.prediction!r} predicts {plan.target!r}.")
    if record.calendar_columns:
        names = some_of(record.calendar_columns, 8)
        sentences.append(f"These follow from the window, and are watched for blanks alone: {names}.")
    if record.left_out:
        sentences.append(f"These windows were left out: {some_of(record.left_out, 8)}.")
    return sentences


def caveats(record: Record, alarm_rate: float) -> list[str]:
    """Say what the baseline cannot promise at this rate of alarms."""
    said = []
    if record.plan.cut == "whole":
        said.append(
            "The baseline is one undivided table, so it knows how random samples of it vary, but not how days do. "
            "The alarm rate holds only for batches drawn at random from the same source, and ordinary days may alarm "
            "much more often. Give by= and every= (--by, --every) to learn from real windows."
        )
    if record.least_pvalue > alarm_rate + 1e-12:
        needed = math.ceil(1 / alarm_rate - 1e-9) - 1
        said.append(
            f"An alarm rate of {100 * alarm_rate:g}% needs {needed} windows, and the baseline has {record.n_windows}. "
            f"It can promise only that at most 1 ordinary window in {record.n_windows + 1} alarms. Broken data still "
            "alarms, and so does a window that is far stranger than any of the baseline's. Give it more windows, or "
            "shorter ones."
        )
    return said
