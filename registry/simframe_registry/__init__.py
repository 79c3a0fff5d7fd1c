"""What ships beside the kernel: the index of known plugins, their measured level, power and cost, and their taxonomy.

The modules here read those tables. They take plain records, and import nothing of simframe.
"""

from pathlib import Path

INDEX = Path(__file__).with_name("index.json")
MEASUREMENTS = Path(__file__).with_name("measurements.json")
