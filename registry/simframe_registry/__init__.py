"""Data that ships with the kernel: the index of known plugins."""

from pathlib import Path

INDEX = Path(__file__).with_name("index.json")
