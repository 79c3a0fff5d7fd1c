"""Run the speed and memory benchmarks, or the named ones, and print the tables of docs/benchmarks.md.

uv run --group benchmarks python tests/benchmarks/run.py [NAME]...
"""

import subprocess
import sys
from pathlib import Path

NAMES = (
    *("peers", "large_samples", "default_test", "reading", "distance_methods"),
    *("dependence_methods", "graph_methods", "learning_methods", "geometry_methods", "total_variation"),
    "ecology_methods",
    "dependent_rows",
    "generative_methods",
    "many_windows",
    *("slow_corners", "large_tables", "adjusting", "monitoring", "change_points", "encoders"),
)

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        print(f"\n### {name}\n\n| Work | Figure | Target | |\n|---|---|---|---|", flush=True)
        subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")], check=True)
