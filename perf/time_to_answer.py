"""Times marches beside --steady, and draws error against time. perf/time-to-answer runs it."""

import argparse
import json
import shlex
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

ROOT = Path(__file__).resolve().parents[1]

# Each flow with the result that is compared.
FLOWS = {
    "cavity --wi 1": "psi_min",
    "cylinder --wi 0.7": "drag_coefficient",
    "contraction": "corner_vortex_length",
    "run cases/tutorial.toml": "inlet.pressure",
    "run cases/porous-pack.toml": "body_force_x",
    "sphere": "speed_over_stokes",
    "squirmer": "speed_over_b1",
}


@dataclass
class Refinement:
    title: str
    flow: str
    result: str
    radii: tuple[int, ...]


REFINEMENTS = (
    Refinement("Cylinder, Wi = 0.7", "cylinder --wi 0.7", "drag_coefficient", (10, 14, 20, 28, 40)),
    Refinement("Sphere in a tube, Wi = 1", "towed --tube --body resting --wi 1", "drag", (4, 5, 6, 8)),
)


def run(options: argparse.Namespace, arguments: str) -> dict[str, Any]:
    """The run's summary, whose seconds include the program's start and its output."""
    folder = options.output.resolve() / "time-to-answer"
    command = [options.program, *shlex.split(arguments), "--output", folder, "--overwrite"]
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=ROOT)
    seconds = time.perf_counter() - start
    summary: dict[str, Any] = json.loads((folder / "summary.json").read_text())
    return summary | {"seconds": seconds}


def print_table(options: argparse.Namespace) -> None:
    print(f"{'flow':<28}{'march: steps':>14}{'s':>7}{'steady: steps':>15}{'s':>7}{'ratio':>7}{'difference':>12}")
    for flow, result in FLOWS.items():
        march, steady = run(options, flow), run(options, f"{flow} --steady")
        print(
            f"{flow:<28}{march['steps']:>14}{march['seconds']:>7.1f}{steady['steps']:>15}{steady['seconds']:>7.1f}"
            f"{steady['seconds'] / march['seconds']:>7.2f}"
            f"{steady['results'][result] / march['results'][result] - 1:>12.1e}",
            flush=True,
        )


def draw_chart(options: argparse.Namespace) -> None:
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    for axes, study in zip(figure.subplots(1, len(REFINEMENTS)), REFINEMENTS, strict=True):
        for label, option in (("marched", ""), ("--steady", "--steady")):
            runs = [run(options, f"{study.flow} --radius {radius} {option}") for radius in study.radii]
            seconds = [each["seconds"] for each in runs]
            errors = [
                100 * abs(each["results"][study.result] / each["references"][study.result]["value"] - 1)
                for each in runs
            ]
            axes.loglog(seconds, errors, "o-", label=label)
            for radius, x, y in zip(study.radii, seconds, errors, strict=True):
                axes.annotate(str(radius), (x, y), xytext=(4, 4), textcoords="offset points", fontsize=8)
                print(f"{study.title}, {label}, radius {radius}: {y:.2f} % in {x:.1f} s", flush=True)
        axes.set(title=study.title, xlabel="seconds", ylabel="error of the drag, %")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 3)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
        axes.margins(0.1)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(title="at each radius in cells", frameon=False)
    figure.savefig(options.output / "time-to-answer.png", dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(prog="perf/time-to-answer", description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help="viscolb")
    parser.add_argument("--chart", action="store_true", help="draw the chart, and print no table")
    parser.add_argument("--output", type=Path, default=Path("out"), help="folder for the runs and the chart")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    (draw_chart if options.chart else print_table)(options)


if __name__ == "__main__":
    main()
