"""The commands `new`, `check`, `measure` and `index`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from simframe._terminal.destination import Destination
from simframe._terminal.streams import emit
from simframe._text import printable
from simframe_authoring.scaffold import KINDS, create_plugin

_VERDICTS = {"passed": "passed", "failed": "FAILED", "skipped": "skipped"}


@click.command()
@click.argument("name")
@click.option("--kind", type=click.Choice(KINDS), default="method", help="What the plugin adds [method].")
def new(name: str, kind: str) -> None:
    """Write a working plugin in ./simframe-NAME/."""
    folder = create_plugin(name, kind, Path())
    emit(f"Wrote {folder}/. Next:")
    emit(f"  pip install -e ./{folder}")
    emit(f"  simframe check {folder.name.removeprefix('simframe-')}")


@click.command()
@click.argument("name", metavar="PLUGIN")
def check(name: str) -> int:
    """Run the conformance suite on a plugin, given by name, method or folder. Exit status 1 if it fails."""
    from simframe_authoring.checking import check_plugin

    counts: Counter[str] = Counter()
    for subject, verdict, advice in check_plugin(name):
        counts[verdict] += 1
        line = f"{_VERDICTS[verdict]:8}{subject}"
        emit(printable(f"{line}: {advice}" if advice else line))
    emit(", ".join(f"{counts[verdict]} {verdict}" for verdict in _VERDICTS))
    return int(counts["failed"] > 0)


@click.command()
@click.argument("names", metavar="PLUGIN...", nargs=-1, required=True)
@click.option("--quick", is_flag=True, help="Use fewer scenarios and replicates, for a slow method or a first look.")
@click.option("--workers", type=click.IntRange(min=1), help="The number of processes [all cores].")
@click.option("--work", type=click.Path(path_type=Path), help="Keep each rate in this folder, so that a run resumes.")
@click.option(
    "--output",
    type=click.Path(path_type=Path),
    help="Add the figures to this file [measurements.json, beside the plugin's manifest].",
)
def measure(names: Sequence[str], quick: bool, workers: int | None, work: Path | None, output: Path | None) -> None:
    """Measure the level, power and cost of a plugin's methods, so that `find` can rank them.

    A plugin is given by name, method or folder. A method like energy takes a few minutes.
    """
    from simframe_authoring.study.measuring import measure_plugin

    for name in names:
        for line in measure_plugin(name, quick=quick, workers=workers, work=work, output=output):
            emit(printable(line))


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--source", metavar="URL", help="The git URL of the folder, from which to install [the folder itself].")
@click.option("--output", type=click.Path(path_type=Path), metavar="FILE", help="Write the index to this file.")
def index(folder: Path, source: str | None, output: Path | None) -> None:
    """Write an index of the plugins in a folder. With SIMFRAME_INDEX set to it, `find` and `install` know them."""
    from simframe_authoring.indexing import index_text, records_in, with_source

    destination = Destination(output, "json")
    records = [with_source(record, project, folder, source) for project, record in records_in(folder).items()]
    destination.write(index_text(records))
