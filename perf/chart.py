"""Bars for each row: this run, other backends, and the peer."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

Report = dict[str, Any]


def label_of(report: Report) -> str:
    row = report["rows"][0]
    return f"viscolb, {row['backend']}, {row['threads']} thread{'s' if row['threads'] > 1 else ''}"


def draw(report: Report, others: list[Report], path: Path) -> None:
    names = [row["name"] for row in report["rows"]]
    peers = {entry["name"]: entry for entry in report["peers"]}
    series = [(label_of(one), {row["name"]: row for row in one["rows"]}) for one in (report, *others)]
    series.append(("lbmpy 1.3.7, double", {row["name"]: peers[row["peer"]] for row in report["rows"]}))

    figure = Figure(figsize=(8, 1 + 0.25 * len(names) * len(series)), layout="constrained")
    axes = figure.subplots()
    height = 0.8 / len(series)
    for i, (label, entries) in enumerate(series):
        shown = {place + i * height: entries[name] for place, name in enumerate(names) if name in entries}
        rates = [entry["mlups"] for entry in shown.values()]
        below = [entry["mlups"] - entry["mlups_min"] for entry in shown.values()]
        above = [entry["mlups_max"] - entry["mlups"] for entry in shown.values()]
        color = "0.6" if i == len(series) - 1 else f"C{i}"
        bars = axes.barh(list(shown), rates, height, xerr=[below, above], label=label, color=color)
        axes.bar_label(bars, fmt="%.3g", padding=3, fontsize=8)
    axes.set_yticks([place + 0.4 - height / 2 for place in range(len(names))], names)
    axes.invert_yaxis()
    axes.set_xlabel("MLUPS: the median, with the slowest and the fastest")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(series), frameon=False)
    figure.savefig(path, dpi=110)
