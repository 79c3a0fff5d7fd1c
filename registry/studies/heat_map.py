"""Draw docs/power.png from the stored measurements."""

import json
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import simframe_registry
from simframe_registry.power import DIFFERENCES


def main() -> None:
    tables = json.loads(simframe_registry.MEASUREMENTS.read_text())
    kinds = list(dict.fromkeys(name.partition("/")[0] for name in tables["scenarios"]))

    def mean_power(record: dict[str, dict[str, float]], word: str) -> float:
        rates = [rate for name, rate in record["power"].items() if word in name.split("/")]
        return float(np.mean(rates)) if rates else np.nan

    comparable = {name: r for name, r in tables["methods"].items() if r["power"].keys() & tables["scenarios"].keys()}
    rows = {name: [mean_power(r, word) for word in (*DIFFERENCES, *kinds)] for name, r in comparable.items()}
    names = sorted(rows, key=lambda name: -np.nanmean(rows[name][: len(DIFFERENCES)]))
    values = np.array([rows[name] for name in names])
    figure = Figure(figsize=(10, 0.21 * len(names) + 1.8), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True, width_ratios=(len(DIFFERENCES), len(kinds)))
    parts = zip(np.hsplit(values, [len(DIFFERENCES)]), (DIFFERENCES, kinds), ("difference", "data"), strict=True)
    for axes, (part, labels, title) in zip(panels, parts, strict=True):
        axes.imshow(part, vmin=0, vmax=1, cmap="Blues", aspect="auto")
        axes.set_xticks(range(len(labels)), labels, rotation=45, ha="left", fontsize=8)
        axes.set_yticks(range(len(names)), names, fontsize=8)
        axes.xaxis.tick_top()
        axes.set_title(f"Power in percent, by kind of {title}", fontsize=10)
        for (row, column), value in np.ndenumerate(part):
            text, colour = "" if np.isnan(value) else f"{100 * value:.0f}", "white" if value > 0.6 else "black"
            axes.text(column, row, text, ha="center", va="center", fontsize=7, color=colour)
    figure.savefig(Path(__file__).parents[2] / "docs" / "power.png", dpi=100)


if __name__ == "__main__":
    main()
