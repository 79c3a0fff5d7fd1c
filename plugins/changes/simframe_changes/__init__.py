"""`changes`: when did a table change?"""

from simframe_changes.records import Change, Finding, Pattern
from simframe_changes.result import Changes
from simframe_changes.task import changes

__all__ = ["Change", "Changes", "Finding", "Pattern", "changes", "load"]

load = Changes.from_dict
