"""All that a plugin may import from the kernel. specs/ has the contracts."""

from simframe._catalog.discovery import method_id
from simframe._catalog.documents import check_stored
from simframe._catalog.honouring import DEFAULT_METHOD
from simframe._catalog.options import check_value
from simframe._core.explanation import Explanation, Finding
from simframe._core.extensions import Extension
from simframe._core.hookspecs import hookimpl
from simframe._core.job import Bench, Job
from simframe._core.kernels import Kernel, make_kernel
from simframe._core.pool import Pool
from simframe._core.problem import Problem
from simframe._core.reading import FileOptions, Reading
from simframe._core.request import Request
from simframe._core.result import Result, distinct_warnings
from simframe._core.results import Results
from simframe._core.sections import Section, manifest_of, render_sections, sections_of
from simframe._core.table import Kind, Table
from simframe._engine.block_sums import BlockSums
from simframe._engine.blocks import Blocks
from simframe._engine.distances import Distances
from simframe._engine.euclidean import euclidean_distances
from simframe._engine.graph import Graph
from simframe._engine.labellings import Labellings, refit
from simframe._engine.machine import machine_memory
from simframe._engine.moments import Moments
from simframe._engine.neighbours import TieKeys, nearest_neighbours
from simframe._engine.pvalues import Scores, adjust_pvalues
from simframe._engine.runner import (
    map_by_size,
    require_memory,
    share_out,
    thread_map,
    tile_map,
    track,
    worker_count,
    working_bytes,
)
from simframe._engine.schemes import Scheme
from simframe._engine.statistic import Outcome, Statistic
from simframe._engine.streams import stream
from simframe._engine.trial import Trial
from simframe._engine.verdict import Verdict
from simframe._engine.weights import Weights
from simframe._errors import ComputationError, InputError, UnsuitableDataError, listing, suggestion, warn_all
from simframe._terminal.destination import Destination
from simframe._terminal.flags import GroupedCommand, files_argument, task_flags
from simframe._text import format_number, plural, printable, without_password
from simframe._types import Floats, Index, Integers

__all__ = [
    "DEFAULT_METHOD",
    "Bench",
    "BlockSums",
    "Blocks",
    "ComputationError",
    "Destination",
    "Distances",
    "Explanation",
    "Extension",
    "FileOptions",
    "Finding",
    "Floats",
    "Graph",
    "GroupedCommand",
    "Index",
    "InputError",
    "Integers",
    "Job",
    "Kernel",
    "Kind",
    "Labellings",
    "Moments",
    "Outcome",
    "Pool",
    "Problem",
    "Reading",
    "Request",
    "Result",
    "Results",
    "Scheme",
    "Scores",
    "Section",
    "Statistic",
    "Table",
    "TieKeys",
    "Trial",
    "UnsuitableDataError",
    "Verdict",
    "Weights",
    "adjust_pvalues",
    "check_stored",
    "check_value",
    "distinct_warnings",
    "euclidean_distances",
    "files_argument",
    "format_number",
    "hookimpl",
    "listing",
    "machine_memory",
    "make_kernel",
    "manifest_of",
    "map_by_size",
    "method_id",
    "nearest_neighbours",
    "plural",
    "printable",
    "refit",
    "render_sections",
    "require_memory",
    "sections_of",
    "share_out",
    "stream",
    "suggestion",
    "task_flags",
    "thread_map",
    "tile_map",
    "track",
    "warn_all",
    "without_password",
    "worker_count",
    "working_bytes",
]
