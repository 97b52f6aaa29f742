"""The paper's result figures, and those of the other benchmarks. Symbols are viscolb, and lines references."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import references
from matplotlib.figure import Figure
from tables import Row, Tables, in_largest_boxes, values_of, where, write_whole

COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
EXTREMA = {"ux_min": "least $u_x$", "uy_max": "greatest $u_y$", "uy_min": "least $u_y$"}


def column(rows: list[Row], name: str, factor: float = 1) -> list[float]:
    return [factor * row[name] for row in rows]


def symbols(axes: Any, rows: list[Row], x: str, y: str, color: str, **style: Any) -> None:
    axes.plot(column(rows, x), column(rows, y), **{"marker": "o", "ms": 4, "ls": "", "color": color, **style})


def key(axes: Any, label: str, **style: Any) -> None:
    """An entry of the legend that stands for several colours."""
    axes.plot([], [], **{"color": "0.3", "label": label, **style})


def by_level(level: str, color: str) -> dict[str, Any]:
    return {"marker": "o", "ms": 5, "ls": "", "mfc": color if level == "full" else "white"}


def key_levels(axes: Any, rows: list[Row]) -> None:
    for level in values_of(rows, "level"):
        radius = where(rows, level=level)[0]["radius"]
        key(axes, f"{level} level, R = {radius:g}", **by_level(level, "0.3"))


def poiseuille(figure: Figure, tables: Tables) -> None:
    steady_speed = 1e-5 * 28**2 / 8
    sweeps: list[tuple[str, str, Row]] = [
        ("polymer_fraction", "e", {"relaxation_time": 3000}),
        ("relaxation_time", "λ", {"polymer_fraction": 0.3}),
    ]
    left, right = figure.subplots(1, 2)
    for axes, (varied, symbol, fixed) in zip((left, right), sweeps, strict=True):
        runs = sorted(where(tables["poiseuille"], **fixed), key=lambda row: row[varied])
        for run, color in zip(runs, COLORS, strict=False):
            curve = where(tables["poiseuille-curves"], command=run["command"])
            axes.plot(column(curve, "step"), column(curve, "u_center_exact", 1 / steady_speed), color=color, lw=1)
            speeds = column(curve, "u_center", 1 / steady_speed)
            axes.plot(column(curve, "step"), speeds, "o", ms=3, color=color, label=f"{symbol} = {run[varied]:g}")
        axes.set(xscale="log", xlabel="step", ylabel="centre speed over its steady value")
    left.set_title("λ = 3000")
    left.legend(loc="upper left")
    right.set_title("e = 0.3")
    key(right, "Waters & King (1970)", lw=1)
    right.legend(loc="lower right")


def couette(figure: Figure, tables: Tables) -> None:
    value, error = figure.subplots(1, 2)
    for fraction, color in zip(values_of(tables["couette"], "polymer_fraction"), COLORS, strict=False):
        rows = where(tables["couette"], polymer_fraction=fraction)
        times = column(rows, "relaxation_time")
        value.plot(times, column(rows, "n1_max_reference"), color=color, lw=1)
        symbols(value, rows, "relaxation_time", "n1_max", color, label=f"e = {fraction:g}")
        errors = [max(abs(row[name] / row["n1_max_reference"] - 1) for name in ("n1_min", "n1_max")) for row in rows]
        error.plot(times, [100 * share for share in errors], "o", ms=4, color=color)
    key(value, r"$2 \eta_p \lambda \dot\gamma^2$", lw=1)
    error.axhline(0.2, color="0.3", ls="--", lw=1, label="the paper, away from the walls")
    value.set(xlabel="λ", ylabel="$N_1$", xscale="log", yscale="log")
    error.set(xlabel="λ", ylabel="error in the worst cell, in %", xscale="log", yscale="log", ylim=(1e-5, 1))
    value.legend()
    error.legend(loc="center right")


def cavity(figure: Figure, tables: Tables) -> None:
    def draw(axes: Any, name: str, color: str, label: str) -> None:
        symbols(axes, rows, "wi", name, color, label=label)
        known = [row for row in rows if f"{name}_reference" in row and row["wi"] != 0.01]
        symbols(axes, known, "wi", f"{name}_reference", color, marker="s", ms=9, mfc="none")

    rows = tables["cavity"]
    positions, extrema = figure.subplots(1, 2)
    places = {
        "ux_min_y": "y of the least $u_x$",
        "uy_max_x": "x of the greatest $u_y$",
        "uy_min_x": "x of the least $u_y$",
    }
    for (name, label), color in zip(
        (places | {"vortex_x": "vortex x", "vortex_y": "vortex y"}).items(), COLORS, strict=False
    ):
        draw(positions, name, color, label)
    for (name, label), color in zip(EXTREMA.items(), COLORS, strict=False):
        draw(extrema, name, color, label)
        extrema.plot(references.PAPER_CAVITY_WI, references.PAPER_CAVITY[name], "x", ms=4, color=color)
        extrema.plot(references.HABLA_CAVITY_WI, references.HABLA_CAVITY[name], "--", lw=1, color=color)
    key(positions, "references", marker="s", ms=9, mfc="none", ls="")
    key(extrema, "Stokes flow", marker="s", ms=9, mfc="none", ls="")
    key(extrema, "the paper", marker="x", ms=4, ls="")
    key(extrema, "Habla et al., in the paper", ls="--", lw=1)
    positions.set(xlabel="Wi", ylabel="position, in L", ylim=(0, 0.9))
    extrema.set(xlabel="Wi", ylabel="velocity, in $u_0$")
    positions.legend(ncols=3, loc="lower center", columnspacing=0.5, handletextpad=0)
    extrema.legend(ncols=2, loc="center", bbox_to_anchor=(0.5, 0.55))


def four_roll(figure: Figure, tables: Tables) -> None:
    figure.set_figheight(6)
    panels = figure.subplot_mosaic("abee;cdee")
    rows = tables["four-roll"]
    for letter, wi in zip("abcd", (0.3, 0.5, 0.6, 1), strict=True):
        for run in where(rows, wi=wi):
            half = where(tables["four-roll-curves"], command=run["command"])
            curve = [point | {"y": -point["y"]} for point in reversed(half)] + half
            axes = panels[letter]
            symbols(axes, curve, "y", "tau_xx", COLORS[0], ms=3)
            axes.set_ylim(axes.get_ylim())
            axes.plot(column(curve, "y"), column(curve, "fit1"), "--", color=COLORS[1], lw=1)
            axes.plot(column(curve, "y"), column(curve, "fit2"), color=COLORS[2], lw=1)
            axes.set(title=f"Wi = {wi:g}: {run['regime']}", xlabel="y/L", ylabel=r"$\tau_{xx} \lambda / \eta_p$")
    axes = panels["e"]
    axes.plot(column(rows, "wi"), column(rows, "wi_eff_reference"), color="0.3", lw=1, label="Fourier spectral")
    symbols(axes, rows, "wi", "wi_eff", COLORS[0], label="from the strain rate")
    fitted = [row for row in rows if row["wi_eff"] > 0.25]
    symbols(axes, fitted, "wi", "fit2_wi_eff", COLORS[2], marker="s", ms=9, mfc="none", label="from the second fit")
    key(axes, "profiles: fit of C", color=COLORS[1], ls="--", lw=1)
    key(axes, r"profiles: fit of C and $\mathrm{Wi_{eff}}$", color=COLORS[2], lw=1)
    for level in (1 / 3, 1 / 2):
        axes.axhline(level, color="0.8", lw=1, zorder=0)
    axes.set(xlabel="Wi", ylabel=r"$\mathrm{Wi_{eff}}$")
    axes.legend(loc="lower right")


def sphere(figure: Figure, tables: Tables) -> None:
    speed, boxes = figure.subplots(1, 2)
    rows = in_largest_boxes(tables["sphere"])
    for fraction, color in zip(values_of(rows, "polymer_fraction"), COLORS, strict=False):
        some = where(rows, polymer_fraction=fraction)
        numbers = [max(1, *column(some, "wi")) * i / 50 for i in range(51)]
        series = [references.sphere_speed(fraction, some[0]["de"], wi) for wi in numbers]
        known = sum(wi <= 1 for wi in numbers)
        label = rf"$\eta_p/\eta_n$ = {fraction / (1 - fraction):.2g}, series"
        speed.plot(numbers[:known], series[:known], color=color, lw=1, label=label)
        speed.plot(numbers[known - 1 :], series[known - 1 :], ":", color=color, lw=1)
        for row in some:
            style = by_level(row["level"], color)
            speed.errorbar(row["wi"], row["unbounded_speed"], row["unbounded_speed_error"], color=color, **style)
            if row["wi"] != (1 if fraction else 0):
                continue
            curve = where(tables["sphere-curves"], command=row["command"])
            ratios = [row["radius"] / point["size"] for point in curve]
            speeds = column(curve, "speed_over_stokes")
            boxes.plot([*ratios, 0], [*speeds, row["unbounded_speed"]], color=color, **style | {"ls": ":", "lw": 1})
    key_levels(speed, rows)
    speed.set(title="In an unbounded fluid", xlabel="Wi", ylabel="speed over Stokes speed", ylim=(0.99, 1.16))
    boxes.set(title="Its extrapolation at Wi = 1, and the Newtonian one", xlabel="R/L")
    speed.legend()


def cylinder(figure: Figure, tables: Tables) -> None:
    value, error = figure.subplots(1, 2)
    rows = tables["cylinder"]
    for radius, color in zip(values_of(rows, "radius"), COLORS, strict=False):
        some = where(rows, radius=radius)
        symbols(value, some, "wi", "drag_coefficient", color, label=f"R = {radius:g}, {some[0]['level']} level")
        errors = [100 * (row["drag_coefficient"] / row["drag_coefficient_reference"] - 1) for row in some]
        error.plot(column(some, "wi"), errors, "o:", ms=4, lw=1, color=color)
    known = sorted({(row["wi"], row["drag_coefficient_reference"]) for row in rows})
    value.plot(*zip(*known, strict=True), color="0.3", lw=1, zorder=0, label="Hulsen, Fattal & Kupferman (2005)")
    error.axhline(0, color="0.3", lw=1, zorder=0)
    value.set(xlabel="Wi", ylabel="drag over ηU")
    error.set(xlabel="Wi", ylabel="error, in %")
    value.legend()


def error_against_radius(figure: Figure, rows: list[Row], name: str, variant: str) -> None:
    """A panel for each Wi."""
    numbers = values_of(rows, "wi")
    for axes, wi in zip(figure.subplots(1, len(numbers), squeeze=False)[0], numbers, strict=True):
        for choice, color in zip(values_of(rows, variant), COLORS, strict=False):
            some = where(rows, wi=wi, **{variant: choice})
            errors = [100 * (row[name] / row[f"{name}_reference"] - 1) for row in some]
            label = f"--{variant} {choice if isinstance(choice, str) else round(choice)}"
            axes.plot(column(some, "radius"), errors, "o:", ms=4, lw=1, color=color, label=label)
        axes.axhline(0, color="0.3", lw=1, zorder=0)
        axes.set(xlabel="radius, in cells", ylabel=f"error of the {name.split('_')[0]}, in %", title=f"Wi = {wi:g}")
        axes.legend()


def squirmer(figure: Figure, tables: Tables) -> None:
    speed, ratio = figure.subplots(1, 2)
    rows = tables["squirmer"]
    numbers = [i / 200 for i in range(41)]
    for (stresslet, name), color in zip({-1: "pusher", 0: "neutral", 1: "puller"}.items(), COLORS, strict=False):
        series = [references.squirmer_speed(0.5, stresslet, wi) for wi in numbers]
        speed.plot(numbers, series, color=color, lw=1, label=f"{name}, series")
        ratio.plot(numbers, [value / series[0] for value in series], color=color, lw=1)
        for level in values_of(rows, "level"):
            some = where(rows, stresslet=stresslet, level=level)
            symbols(speed, some, "wi", "speed_over_b1", color, **by_level(level, color))
            for newtonian in where(rows, level=level, wi=0):
                ratios = column(some, "speed_over_b1", 1 / newtonian["speed_over_b1"])
                ratio.plot(column(some, "wi"), ratios, color=color, **by_level(level, color))
    key_levels(speed, rows)
    speed.set(xlabel="Wi", ylabel="speed over $B_1$")
    ratio.set(xlabel="Wi", ylabel="speed over the Newtonian one in the same box")
    speed.legend()


def rheology(figure: Figure, tables: Tables) -> None:
    viscosity, normal = figure.subplots(1, 2)
    for level in values_of(tables["rheology"], "level"):
        rows = where(tables["rheology"], level=level)
        for fraction, color in zip(values_of(rows, "volume_fraction"), COLORS, strict=False):
            some = where(rows, volume_fraction=fraction)
            style = by_level(level, color) | {"color": color, "ls": ":", "label": f"φ = {fraction:.2f}, {level} level"}
            for axes, name in ((viscosity, "relative_viscosity"), (normal, "n1")):
                axes.errorbar(column(some, "wi"), column(some, name), column(some, f"{name}_error"), **style)
    highest = max(column(tables["rheology"], "wi"))
    normal.plot([0, highest], [0, highest], color="0.3", lw=1, label="the fluid alone")
    viscosity.set(xlabel="Wi", ylabel="relative viscosity")
    normal.set(xlabel="Wi", ylabel=r"$N_1 / \eta \dot\gamma$")
    normal.legend()


FIGURES: dict[str, Callable[[Figure, Tables], None]] = {
    "poiseuille": poiseuille,
    "couette": couette,
    "cavity": cavity,
    "four-roll": four_roll,
    "sphere": sphere,
    "cylinder": cylinder,
    "towed": lambda figure, tables: error_against_radius(figure, tables["towed"], "drag", "body"),
    "sheared": lambda figure, tables: error_against_radius(figure, tables["sheared"], "spin_over_shear_rate", "drift"),
    "squirmer": squirmer,
    "rheology": rheology,
}


def draw_all(tables: Tables, folder: Path) -> None:
    for name, draw in FIGURES.items():
        if not tables.get(name):
            continue
        figure = Figure(figsize=(11, 4.4), layout="constrained")
        draw(figure, tables)
        for axes in figure.axes:
            axes.spines[["top", "right"]].set_visible(False)
        levels = values_of(tables[name], "level")
        figure.suptitle(f"{name}: {' and '.join(reversed(levels))} level{'s' * (len(levels) > 1)}", x=0.01, ha="left")
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=90)
        write_whole(folder / f"{name}.png", picture.getvalue())
