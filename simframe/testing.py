"""Tools for tests: of your data, and of a plugin."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs

from simframe._catalog.discovery import ENTRY_POINT_GROUP, on_search_path
from simframe._catalog.honouring import DEFAULT_METHOD
from simframe._core.gate import Gate, require_verdicts
from simframe._core.job import plan_call
from simframe._core.result import Result
from simframe._engine.verdict import Verdict
from simframe._errors import InputError, warn_all
from simframe._tasks.compare import explain_pool, run_job

__all__ = ["assert_similar", "conformance", "temporary_plugin"]


def assert_similar(*samples: Any, tolerance: float, fail_unless_within: bool = False, **keywords: Any) -> Result:
    """Fail, saying where they differ, if more than the share `tolerance` of the samples' rows is shown to differ.

    Args:
        samples: Two samples, as for `compare`.
        tolerance: The share of rows that may differ, such as 0.05.
        fail_unless_within: Fail also if the rows are too few to tell. Otherwise that is a warning.
        keywords: Those of `compare`. The seed is 0 unless you give `rng`, so a test does not come and go.
    """
    __tracebackhide__ = True
    if tolerance is None:
        raise InputError("assert_similar needs a tolerance between 0 and 1, such as 0.05.")
    method = keywords.pop("method", DEFAULT_METHOD)
    job = plan_call([method], {"rng": 0, "tolerance": tolerance, **keywords})
    require_verdicts(job.requests)
    (result,) = run_job(samples, job)
    if Gate(fail_unless_within=fail_unless_within).trips([result]):
        if result.explanation is None and result.pool is not None:
            with job.running():
                result = attrs.evolve(result, explanation=explain_pool(result.pool, result.seed))
        raise AssertionError("\n".join([str(result), *(f"warning: {message}" for message in result.warnings)]))
    warn_all(result.warnings)
    if result.verdict is Verdict.UNDECIDED:
        warn_all([result.details.get("sentence", "The verdict is undecided.")])
    return result


def conformance(*methods: str) -> Callable[[str, str], None]:
    """The conformance suite as a pytest test: `test_conformance = conformance("my-method")`."""
    import pytest

    from simframe_authoring.conformance.checks import CHECKS, NotApplicable, run_check

    @pytest.mark.parametrize("check", CHECKS)
    @pytest.mark.parametrize("method", methods)
    def test_conformance(method: str, check: str) -> None:
        try:
            run_check(method, check)
        except NotApplicable as reason:
            pytest.skip(str(reason))

    return test_conformance


@contextmanager
def temporary_plugin(name: str, files: Mapping[str, str], *, version: str = "0.1") -> Iterator[Path]:
    """Make a plugin discoverable for a while, as if installed.

    `files` are the texts of its package, such as `plugin.yaml` and `__init__.py`. The folder that is yielded can go
    on the PYTHONPATH of a subprocess.
    """
    package = "simframe_" + name.replace("-", "_")
    with tempfile.TemporaryDirectory() as folder:
        record = f"{package}-{version}.dist-info"
        texts = {f"{package}/{path}": text for path, text in {"__init__.py": "", **files}.items()}
        texts[f"{record}/METADATA"] = f"Metadata-Version: 2.1\nName: simframe-{name}\nVersion: {version}\n"
        texts[f"{record}/entry_points.txt"] = f"[{ENTRY_POINT_GROUP}]\n{name} = {package}\n"
        for path, text in texts.items():
            Path(folder, path).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, path).write_text(text, encoding="utf-8")
        with on_search_path(Path(folder), package):
            yield Path(folder)
