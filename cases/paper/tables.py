"""The result tables: a CSV file for each benchmark with a row for each run, and one more where it has curves."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from runner import summary_of
from sweeps import Run, all_runs

# A number where the text is one.
Row = dict[str, Any]
Tables = dict[str, list[Row]]

PARAMETERS = "model polymer_fraction relaxation_time wi de size radius half_width stresslet body drift".split()
PARAMETERS += ["count", "volume_fraction"]
# The file of each curve, and the column that it runs along.
CURVE_FILES = {"poiseuille": ("series.csv", "step"), "four-roll": ("profile.csv", "y"), "sphere": ("sizes.csv", "size")}


class TableError(Exception):
    """A table is no longer as it was written, as after a visit to a spreadsheet."""


def write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    partial.write_bytes(content)
    partial.replace(path)


def read_csv(path: Path, key: str) -> list[Row]:
    """Every row has a value in the column `key`."""

    def parsed(text: str) -> float | str:
        try:
            return float(text)
        except ValueError:
            return text

    def refuse(line: int, fault: str) -> NoReturn:
        raise TableError(f"{path}:{line}: {fault}. Restore the table, or delete it and it is made anew from the runs")

    lines = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig", errors="replace")))
    names = next(lines, [])
    if key not in names or not all(re.fullmatch(r"[a-z0-9_]+", name) for name in names):
        refuse(1, f"expected the names of the columns, '{key}' among them, with commas between")
    rows = []
    for cells in filter(any, lines):
        if len(cells) != len(names) or not cells[names.index(key)]:
            refuse(lines.line_num, f"expected {len(names)} values, with one for '{key}'")
        if not all(cell.isprintable() and "\N{REPLACEMENT CHARACTER}" not in cell for cell in cells):
            refuse(lines.line_num, "expected printable text in UTF-8")
        rows.append({name: parsed(text) for name, text in zip(names, cells, strict=True) if text})
    return rows


def read_tables(folder: Path) -> Tables:
    return {path.stem: read_csv(path, "command") for path in sorted(folder.glob("*.csv"))}


def write_tables(tables: Tables, folder: Path) -> None:
    for name, rows in tables.items():
        text = io.StringIO()
        writer = csv.DictWriter(text, list({key: None for row in rows for key in row}), lineterminator="\n")
        writer.writeheader()
        digits = 5 if name.endswith("-curves") else 8
        for row in rows:
            writer.writerow(
                {key: f"{cell:.{digits}g}" if isinstance(cell, float) else cell for key, cell in row.items()}
            )
        write_whole(folder / f"{name}.csv", text.getvalue().encode())


def row_of(run: Run, summary: dict[str, Any]) -> Row:
    row: Row = {"level": run.level, "command": run.command, "steps": summary["steps"]}
    row["converged"] = "yes" if summary["converged"] else "no"
    row |= {name: summary["parameters"][name] for name in PARAMETERS if name in summary["parameters"]}
    for name, value in summary["results"].items():
        # The Wi that was asked for names the run, and not the one that was measured.
        row.setdefault(name, value)
        if name in summary["references"]:
            row[f"{name}_reference"] = summary["references"][name]["value"]
            row.setdefault("source", summary["references"][name]["source"])
    return row


def curve_of(run: Run, folder: Path) -> list[Row]:
    """No more points than a figure shows."""
    file, abscissa = CURVE_FILES[run.benchmark]
    points = read_csv(folder / file, abscissa)
    if run.benchmark == "poiseuille":
        steps = {20 * round(1.2**i) for i in range(22)} | {*range(1000, 5000, 200), *range(5000, 15001, 1000)}
        points = [point for point in points if point["step"] in steps]
    if run.benchmark == "four-roll":
        points = [point for point in points if point["y"] < 0.06]
    return [{"command": run.command, **point} for point in points]


def collect(runs: Iterable[Run], output: Path) -> Tables:
    """Of the runs that have come to their end."""
    tables: Tables = {}
    for run in runs:
        summary = summary_of(output / run.folder)
        if summary is None:
            continue
        tables.setdefault(run.benchmark, []).append(row_of(run, summary))
        if run.benchmark in CURVE_FILES:
            tables.setdefault(f"{run.benchmark}-curves", []).extend(curve_of(run, output / run.folder))
    return tables


def merged(old: Tables, new: Tables) -> Tables:
    """A new run replaces an old one, and a run that no sweep has any longer is dropped."""
    order = {run.command: place for place, run in enumerate(all_runs())}
    tables = {}
    for name in old | new:
        replaced = {row["command"] for row in new.get(name, [])}
        rows = [row for row in old.get(name, []) if row["command"] in order and row["command"] not in replaced]
        tables[name] = sorted(rows + new.get(name, []), key=lambda row: order[row["command"]])
    return tables


def values_of(rows: Iterable[Row], name: str) -> list[Any]:
    """Each once, in rising order."""
    return sorted({row[name] for row in rows})


def where(rows: Iterable[Row], **wanted: object) -> list[Row]:
    return [row for row in rows if all(row.get(name) == value for name, value in wanted.items())]


def in_largest_boxes(spheres: list[Row]) -> list[Row]:
    """Of the runs that differ in their boxes alone, the one that goes furthest."""
    by_size = sorted(spheres, key=lambda row: row["size"])
    best = {(row["level"] == "full", row["polymer_fraction"], row["wi"]): row for row in by_size}
    return [best[key] for key in sorted(best)]
