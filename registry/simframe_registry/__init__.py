"""Data that ships with the kernel: the index of known plugins, and their measured level, power and cost."""

from pathlib import Path

INDEX = Path(__file__).with_name("index.json")
MEASUREMENTS = Path(__file__).with_name("measurements.json")
