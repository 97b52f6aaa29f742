"""The runs behind each figure and table, at the two levels."""

import math
import re
from dataclasses import dataclass

LEVELS = ("quick", "full")
# In radii, over the paper's range. The quick level keeps the smaller ones, and halves the radius.
FULL_BOXES: tuple[float, ...] = (7.5, 10, 15, 30)
QUICK_BOXES = (7.5, 10, 15)
MODELS = ("oldroyd-b", "giesekus", "fene-p", "fene-cr", "ptt-linear", "ptt-exponential")


@dataclass(frozen=True)
class Run:
    benchmark: str
    # The arguments of viscolb, without --output.
    command: str
    # The lower of the levels that have it.
    level: str

    @property
    def folder(self) -> str:
        return re.sub(r"[^\w.,-]+", "_", self.command.replace("--", ""))


def poiseuille() -> list[str]:
    cases = [(fraction, 3000) for fraction in (0.1, 0.3, 0.5, 0.7, 0.9)]
    cases += [(0.3, time) for time in (1000, 5000, 7000, 9000)]
    return [f"poiseuille --polymer-fraction {fraction} --relaxation-time {time}" for fraction, time in cases]


def refinement() -> list[str]:
    """λ grows as L², which keeps the flow the same."""
    return [
        f"poiseuille --polymer-fraction 0.9 --size {size} --relaxation-time {3000 * size**2 // 28**2}"
        for size in (14, 28, 56, 112)
    ]


def couette() -> list[str]:
    return [
        f"couette --polymer-fraction {fraction} --relaxation-time {time}"
        for fraction in (0.2, 0.4, 0.6, 0.8)
        for time in (1000, 2000, 5000, 10000, 20000)
    ]


def models() -> list[str]:
    return [f"couette --model {model} --wi {wi}" for model in MODELS for wi in (0.1, 10)]


def oscillation() -> list[str]:
    fluid = "--polymer-fraction 0.4,0.3 --relaxation-time 5000,500"
    return [f"couette {fluid} --frequency {frequency}" for frequency in ("2e-5", "2e-4", "2e-3")]


def cavity() -> list[str]:
    return [f"cavity --wi {wi}" for wi in (0, 0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1)]


def four_roll() -> list[str]:
    return [f"four-roll --wi {wi}" for wi in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1)]


def cylinder(radii: tuple[int, ...]) -> list[str]:
    return [f"cylinder --radius {radius} --wi {wi}" for radius in radii for wi in (0, 0.1, 0.2, 0.4, 0.6, 0.7)]


def contraction(half_widths: tuple[int, ...]) -> list[str]:
    return [f"contraction --half-width {half_width} --wi {wi}" for half_width in half_widths for wi in (0, 1, 2)]


def sphere(radius: int, boxes: tuple[float, ...]) -> list[str]:
    """The paper's four viscosity ratios, each with the paper's De and up to about its highest Wi.

    The steps are six times fewer than the paper's, which moves the speed by under 0.1 % at Wi = 0.5. Single precision
    halves their cost, and moves the speed by 1e-6.
    """
    sizes = ",".join(str(round(box * radius)) for box in boxes)
    start = f"sphere --radius {radius} --size {sizes} --precision single"
    runs = [(0.0, f"{start} --polymer-fraction 0")]
    for ratio, highest_wi in ((1, 1.5), (0.5, 1), (2, 2)):
        paper_viscosity = (1 + ratio) / 6
        deborah = 6000 * 0.008 / (6 * math.pi * paper_viscosity * 8**2)
        force = 6 * math.pi * radius**2 * deborah / 1000
        fluid = f"--polymer-fraction {ratio / (1 + ratio):.4g} --force {force:.4g}"
        runs += [(wi, f"{start} {fluid} --wi {wi}") for wi in (0, 0.5, 1)]
        # From here on the speed can jitter by more than a steady one may, so the runs last 15 λ.
        runs += [(wi, f"{start} {fluid} --wi {wi} --steps 15000") for wi in (1.5, 2) if wi <= highest_wi]
    # A sweep that is cut short then holds the points that tell the most.
    return [command for _, command in sorted(runs, key=lambda run: (0, 1, 0.5, 1.5, 2).index(run[0]))]


def squirmer(radius: int) -> list[str]:
    start = f"squirmer --radius {radius} --precision single"
    elastic = [f"{start} --stresslet {stresslet} --wi {wi}" for wi in (0.1, 0.2) for stresslet in (-1, 0, 1)]
    return [f"{start} --wi 0", *elastic]


def particles(radius: int) -> list[str]:
    sheared = f"suspension --count 1 --radius {radius} --size {round(7.5 * radius)} --strain 3"
    return [
        f"sphere --radius {radius} --polymer-fraction 0 --size {4 * radius}",
        f"sphere --radius {radius} --polymer-fraction 0 --torque {5 * (radius / 8) ** 2:g} --steps 2000",
        f"{sheared} --wi 0",
        f"{sheared} --wi 1",
        *(f"snowman --radius {radius} --wi {wi}" for wi in (0, 0.1, 0.2)),
    ]


def towed(radii: tuple[int, ...]) -> list[str]:
    bodies = ("wall", "resting", "moving")
    return [
        f"towed --body {body} --radius {radius} --wi {wi}" for wi in (0.5, 1) for body in bodies for radius in radii
    ]


def tube() -> list[str]:
    return [f"towed --tube --precision single --body {body} --wi 1" for body in ("resting", "moving")]


def sheared(radii: tuple[int, ...]) -> list[str]:
    return [
        f"sheared --drift {drift} --radius {radius} --wi {wi}" for wi in (1, 2) for drift in (0, 1) for radius in radii
    ]


def rheology(size: int, strain: int) -> list[str]:
    start = f"suspension --drive lees-edwards --precision single --speed 0.05 --size {size} --strain {strain}"
    fractions, weissenbergs = (0.1, 0.2, 0.3), (0, 0.5, 1, 1.5)
    return [f"{start} --volume-fraction {fraction} --wi {wi}" for fraction in fractions for wi in weissenbergs]


def high_wi() -> list[str]:
    """40 L/u₀ of the cavity, and 10 λ of the mill."""
    return ["cavity --wi 5 --lid-speed 0.05 --steps 155200", "four-roll --wi 10 --speed 0.05 --steps 96200"]


def commands_of(level: str, largest_box: float) -> dict[str, list[str]]:
    full = level == "full"
    radius = 8 if full else 4
    boxes = tuple(box for box in (FULL_BOXES if full else QUICK_BOXES) if box <= largest_box)
    return {
        "poiseuille": poiseuille(),
        "refinement": refinement(),
        "couette": couette(),
        "models": models(),
        "oscillation": oscillation(),
        "cavity": cavity(),
        "four-roll": four_roll(),
        "high-wi": high_wi() if full else [],
        "cylinder": cylinder((10, 20, 40) if full else (10, 20)),
        "contraction": contraction((10, 20) if full else (10,)),
        "towed": towed((6, 8, 12, 16)),
        "sheared": sheared((8, 12, 16) if full else (8, 12)),
        "tube": tube() if full else [],
        "squirmer": squirmer(radius),
        "particles": particles(radius),
        "rheology": rheology(57, 50) if full else rheology(26, 10),
        "sphere": sphere(radius, boxes),
    }


def runs_of(level: str, largest_box: float = math.inf) -> list[Run]:
    """The full level holds the paper's planar flows of the quick one, which already have the paper's sizes."""
    quick = commands_of("quick", largest_box)
    return [
        Run(benchmark, command, "quick" if command in quick[benchmark] else "full")
        for benchmark, commands in commands_of(level, largest_box).items()
        for command in commands
    ]


def all_runs() -> list[Run]:
    return list(dict.fromkeys(run for level in LEVELS for box in FULL_BOXES[1:] for run in runs_of(level, box)))


BENCHMARKS = tuple(commands_of("full", math.inf))
