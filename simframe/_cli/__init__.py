"""The `simframe` command."""

import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NoReturn

import click

from simframe._errors import SimframeError, SimframeWarning
from simframe._terminal.streams import prepare_streams, say
from simframe._version import __version__

if TYPE_CHECKING:
    from simframe._catalog.manifest import Entry

BAD_INPUT = 2
INTERRUPTED = 130
OWN_COMMANDS = {
    "compare": ("simframe._cli.comparing", "Test whether samples come from one distribution."),
    "find": ("simframe._cli.catalogue", "Rank the methods that meet criteria, or that suit the data."),
    "run": ("simframe._cli.comparing", "Run the study in a YAML config."),
    "show": ("simframe._cli.catalogue", "Describe a method: its options, nulls and criteria."),
    "plugins": ("simframe._cli.catalogue", "List the installed plugins, and any that cannot be used."),
    "install": ("simframe._cli.managing", "Install methods, by id or R name, into this environment."),
    "uninstall": ("simframe._cli.managing", "Remove methods, with the components that only they needed."),
    "new": ("simframe_authoring.commands", "Write a working plugin in ./simframe-NAME/."),
    "check": ("simframe_authoring.commands", "Run the conformance suite on a plugin."),
    "measure": ("simframe_authoring.commands", "Measure the level, power and cost of a plugin's methods."),
    "index": ("simframe_authoring.commands", "Write an index of the plugins in a folder."),
}
"""Each one's module and summary."""


class _Commands(click.Group):
    """The kernel's commands and those of tasks, each imported when it is used."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*OWN_COMMANDS, *_tasks_with_commands()]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in OWN_COMMANDS:
            module, _ = OWN_COMMANDS[cmd_name]
            return getattr(import_module(module), cmd_name)
        if cmd_name not in _tasks_with_commands():
            return None
        from simframe._catalog.discovery import lookup
        from simframe._core.dispatch import declared

        return declared(lookup("task", cmd_name), "command")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows = [(name, summary) for name, (_, summary) in OWN_COMMANDS.items()]
        for name, task in _tasks_with_commands().items():
            advice = "" if task.plugin.installed else f" First run: simframe install {name}"
            rows.append((name, task.summary + advice))
        with formatter.section("Commands"):
            formatter.write_dl(rows)


def _tasks_with_commands() -> dict[str, "Entry"]:
    from simframe._catalog.discovery import known_catalog

    tasks = known_catalog().entries("task")
    return {task.id: task for task in tasks if "command" in task.spec and task.id not in OWN_COMMANDS}


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="simframe")
def command() -> None:
    """Do these datasets come from the same distribution, how far apart are they, and where?"""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    prepare_streams()
    with warnings.catch_warnings():
        say_once = cache(say)
        warnings.simplefilter("always", SimframeWarning)
        warnings.showwarning = lambda message, *_, **__: say_once(f"warning: {message}")
        sys.exit(_status(arguments))


def _status(arguments: Sequence[str] | None) -> int:
    try:
        return command.main(arguments, "simframe", standalone_mode=False, windows_expand_args=False) or 0
    except click.NoSuchOption as error:
        from simframe._terminal.flags import flag_advice

        advice = flag_advice(error.option_name, error.ctx)
        (click.UsageError(advice, error.ctx) if advice else error).show()
    except click.ClickException as error:
        error.show()
    except SimframeError as error:
        say(f"error: {error}")
    except click.Abort:
        say("interrupted")
        return INTERRUPTED
    except MemoryError:
        say("error: there is not enough memory. Use fewer rows, or set --memory-limit.")
    except Exception as error:  # Python would exit with 1, which means that the gate tripped
        if os.environ.get("SIMFRAME_DEBUG"):
            raise
        say(f"error: simframe failed ({type(error).__name__}: {error}). Set SIMFRAME_DEBUG=1 for details to report.")
    return BAD_INPUT
