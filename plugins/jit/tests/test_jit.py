import os
import runpy
import subprocess
import sys

SOURCE = """
from simframe_jit import compiled

@compiled
def double(value):
    return 2 * value
"""


def test_compiles_at_the_first_call_and_keeps_the_code(tmp_path):
    (tmp_path / "loops.py").write_text(SOURCE)
    double = runpy.run_path(str(tmp_path / "loops.py"), run_name=__name__)["double"]
    assert not double.signatures
    assert double(4) == 8
    assert double.targetoptions["nogil"]
    assert double.stats.cache_path


def test_runs_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "loops.py").write_text(SOURCE + "print(double(4), double.stats.cache_path)")
    # A file in the place of each folder stops even a superuser.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    printed = subprocess.check_output([sys.executable, tmp_path / "loops.py"], env=os.environ | folders, text=True)
    assert printed.split() == ["8", "None"]
