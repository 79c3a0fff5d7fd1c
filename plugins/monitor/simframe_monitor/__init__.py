"""Learn how the ordinary windows of a log vary, and judge later windows against them."""

from simframe_monitor.baselines import Baseline, baseline, load, watch
from simframe_monitor.verdicts import Finding, Window
from simframe_monitor.watched import Watched

__all__ = ["Baseline", "Finding", "Watched", "Window", "baseline", "load", "watch"]
