"""The cores and memory that this process may use. A container may allow less than the machine shows."""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

_CGROUPS = Path("/sys/fs/cgroup")
_SECONDS_BETWEEN_LOOKS = 1


@cache
def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        import psutil

        process = psutil.Process()
        cores = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1
    quotas = [_numbers(folder / "cpu.max") for folder in _cgroups("")]
    quotas += [_numbers(f / "cpu.cfs_quota_us") + _numbers(f / "cpu.cfs_period_us") for f in _cgroups("cpu")]
    allowed = [math.ceil(quota[0] / quota[1]) for quota in quotas if len(quota) == 2]
    return min([cores, *allowed])


@cache
def machine_memory() -> int:
    try:
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, OSError, ValueError):
        import psutil

        memory = psutil.virtual_memory().total
    files = [folder / "memory.max" for folder in _cgroups("")]
    files += [folder / "memory.limit_in_bytes" for folder in _cgroups("memory")]
    return min([memory, *(limit for file in files for limit in _numbers(file))])


@cache
def end_with(parent: int) -> None:
    """Make this worker process end once its parent has, however that came about."""

    def watch() -> None:
        import psutil

        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _cgroups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it. Version 2 has no name for its controller."""
    yield _CGROUPS / controller
    for line in _text(Path("/proc/self/cgroup")).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if controller in controllers.split(","):
            own = PurePosixPath(path.lstrip("/"))
            yield from (_CGROUPS / controller / folder for folder in (own, *own.parents))


def _numbers(file: Path) -> list[int]:
    """None where there is no limit, which is written as "max" or -1."""
    words = _text(file).split()
    return list(map(int, words)) if all(word.isdecimal() and int(word) for word in words) else []


def _text(file: Path) -> str:
    with suppress(OSError, ValueError):
        return file.read_text()
    return ""
