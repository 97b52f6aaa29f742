"""Fills the tables of the validation page, each between its two comments, from the result tables."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from tables import Row, Tables, in_largest_boxes, values_of, where

Lines = Iterator[Sequence[str]]


def number(value: float, digits: int = 5) -> str:
    return re.sub(r"e([-+])0*", r"e\1", f"{value:.{digits}g}").replace("-", "−")


def percent(share: float) -> str:
    size = abs(100 * share)
    if size < 0.0005:
        return "under 0.001 %"
    return f"{100 * share:.{1 if size >= 1 else 2 if size >= 0.1 else 3}f} %".replace("-", "−")


def error(row: Row, name: str) -> float:
    return float(row[name] / row[f"{name}_reference"] - 1)


def worst(rows: Iterable[Row], *names: str) -> str:
    return percent(max(abs(error(row, name)) for row in rows for name in names))


def command(row: Row) -> str:
    return f"`{row['command']}`"


def compared(row: Row, name: str, digits: int = 5) -> list[str]:
    if f"{name}_reference" not in row:
        return [number(row[name], digits), "", ""]
    return [number(row[name], digits), number(row[f"{name}_reference"], digits), percent(error(row, name))]


def poiseuille(rows: list[Row]) -> Lines:
    yield "`viscolb …`", "Largest error from step 600 on", "Error when steady"
    for row in rows:
        yield command(row), percent(row["max_error"]), percent(row["final_error"])


def refinement(rows: list[Row]) -> Lines:
    yield "`viscolb …`", "Largest error", "Order"
    for coarse, row in zip([None, *rows], rows, strict=False):
        order = f"{math.log2(coarse['max_error'] / row['max_error']):.2f}" if coarse else ""
        yield command(row), percent(row["max_error"]), order


def couette(rows: list[Row]) -> Lines:
    yield "`viscolb …`", "Error of N₁ in the worst cell", "Of the shear stress"
    for fraction in values_of(rows, "polymer_fraction"):
        some = where(rows, polymer_fraction=fraction)
        sweep = f"`couette --polymer-fraction {fraction:g} --relaxation-time …`"
        times = values_of(some, "relaxation_time")
        yield (
            f"{sweep}, {times[0]:g} to {times[-1]:g}",
            worst(some, "n1_min", "n1_max"),
            worst(some, "polymer_shear_stress"),
        )


def models(rows: list[Row]) -> Lines:
    yield "`viscolb …`", "Error of N₁ in the worst cell", "Of the shear stress"
    for model in dict.fromkeys(row["model"] for row in rows):
        some = where(rows, model=model)
        sweep = f"`couette --model {model} --wi …`, " + " and ".join(f"{wi:g}" for wi in values_of(some, "wi"))
        yield sweep, worst(some, "n1_min", "n1_max"), worst(some, "polymer_shear_stress")


def oscillation(rows: list[Row]) -> Lines:
    yield "`viscolb …`", "G′", "Maxwell's", "Error", "G″", "Maxwell's", "Error"
    for row in rows:
        yield command(row), *compared(row, "g_prime", 4), *compared(row, "g_double_prime", 4)


def cavity(rows: list[Row]) -> Lines:
    def centre(row: Row, suffix: str) -> str:
        return f"{row['vortex_x' + suffix]:.4f}, {row['vortex_y' + suffix]:.4f}"

    yield "`viscolb …`", "ψ_min", "Reference", "Error", "Vortex", "Reference", "Worst extremum", "Source"
    for row in (row for row in rows if "source" in row):
        extrema = worst([row], "ux_min", "uy_max", "uy_min") if "ux_min_reference" in row else ""
        yield (
            command(row),
            *compared(row, "psi_min"),
            centre(row, ""),
            centre(row, "_reference"),
            extrema,
            row["source"],
        )


def four_roll(rows: list[Row]) -> Lines:
    yield "`viscolb …`", "Wi_eff", "Reference", "Error", "Wi_eff of the second fit", "Its exponent", "Regime"
    for row in rows:
        fit = [number(row["fit2_wi_eff"], 4), number(row["fit2_exponent"], 3)] if row["wi_eff"] > 0.25 else ["", ""]
        yield command(row), *compared(row, "wi_eff"), *fit, row["regime"]


def by_resolution(rows: list[Row], option: str, name: str, digits: int) -> Lines:
    resolution = option.replace("-", "_")
    numbers = values_of(rows, "wi")
    yield "`--wi`", "Level", *(f"{wi:g}" for wi in numbers)
    yield "Reference", "", *(number(where(rows, wi=wi)[0][f"{name}_reference"], digits) for wi in numbers)
    for cells in values_of(rows, resolution):
        some = where(rows, **{resolution: cells})
        found = {row["wi"]: f"{number(row[name], digits)} ({percent(error(row, name))})" for row in some}
        yield (
            f"`{some[0]['command'].split()[0]} --{option} {cells:g}`",
            some[0]["level"],
            *(found.get(wi, "") for wi in numbers),
        )


def by_radius(rows: list[Row], variant: str, names: Sequence[str]) -> Lines:
    """The errors, with a column for each radius. Those of further results follow the first in brackets."""

    def errors(row: Row) -> str:
        first, *more = (percent(error(row, name)) for name in names)
        return first + "".join(f" ({text})" for text in more)

    radii = values_of(rows, "radius")
    yield "`--wi`", f"`--{variant}`", "Reference", *(f"`--radius {radius:g}`" for radius in radii)
    for wi, choice in dict.fromkeys((row["wi"], row[variant]) for row in rows):
        some = where(rows, wi=wi, **{variant: choice})
        found = {row["radius"]: errors(row) for row in some}
        label = choice if isinstance(choice, str) else f"{choice:g}"
        yield f"{wi:g}", label, number(some[0][f"{names[0]}_reference"]), *(found.get(radius, "") for radius in radii)


def sphere(rows: list[Row]) -> Lines:
    name = "unbounded_speed"
    yield "Level", "Up to L/R", "e", "De", "Wi", "Speed", "Series", "Error", "Gain by spin", "Series", "Error"
    best = in_largest_boxes(rows)
    for row in best:
        still = where(best, level=row["level"], polymer_fraction=row["polymer_fraction"], size=row["size"], wi=0)
        gain = ["", "", ""]
        if row["wi"] > 0 and still:
            gain = compared({key: row[key] - still[0][key] for key in (name, f"{name}_reference")}, name, 3)
        speed = f"{row[name]:.4f} ± {row[f'{name}_error']:.4f}"
        numbers = (row["size"] / row["radius"], row["polymer_fraction"], row["de"], row["wi"])
        yield row["level"], *(number(value, 2) for value in numbers), speed, *compared(row, name)[1:], *gain


def squirmer(rows: list[Row]) -> Lines:
    yield "`viscolb squirmer --precision single …`", "Level", "Speed over B₁", "Series", "Error"
    for row in rows:
        options = row["command"].removeprefix("squirmer ").replace("--precision single ", "")
        yield f"`{options}`", row["level"], *compared(row, "speed_over_b1", 4)


def particles(rows: list[Row]) -> Lines:
    quantities = {
        "torque_over_stokes": "Torque over 8πηR³ω",
        "speed_over_stokes": "Speed over Stokes",
        "spin_over_shear_rate": "Spin over γ̇",
        "intrinsic_viscosity": "Intrinsic viscosity",
        "speed_over_omega_r": "Speed over ωR",
    }
    yield "`viscolb …`", "Level", "Quantity", "Result", "Reference", "Error"
    for row in rows:
        # The run that measures the torque is too short for the speed.
        for name in ["torque_over_stokes"] if "torque_over_stokes" in row else filter(row.__contains__, quantities):
            is_zero = row.get(f"{name}_reference") == 0
            cells = [number(row[name], 1), "0", ""] if is_zero else compared(row, name, 4)
            yield command(row), row["level"], quantities[name], *cells


def rheology(rows: list[Row]) -> Lines:
    def mean(row: Row, name: str) -> str:
        return f"{row[name]:.2f} ± {row[f'{name}_error']:.2f}".replace("-", "−")

    yield "Level", "Spheres", "φ", "Wi", "η_r", "N₁/ηγ̇", "N₂/ηγ̇", "Least gap"
    for row in rows:
        case = f"{row['count']:g}", f"{row['volume_fraction']:.3f}", number(row["wi"], 3)
        means = (mean(row, name) for name in ("relative_viscosity", "n1", "n2"))
        yield row["level"], *case, *means, f"{row['min_gap']:.3f}"


def high_wi(rows: list[Row]) -> Lines:
    yield "`viscolb …`", "Level", "Least eigenvalue of C", "Largest trace"
    for row in rows:
        yield (
            command(row),
            row["level"],
            number(row["min_conformation_eigenvalue"], 2),
            f"{row['max_conformation_trace']:.0f}",
        )


WRITERS: dict[str, Callable[[list[Row]], Lines]] = {
    "poiseuille": poiseuille,
    "refinement": refinement,
    "couette": couette,
    "models": models,
    "oscillation": oscillation,
    "cavity": cavity,
    "four-roll": four_roll,
    "high-wi": high_wi,
    "cylinder": lambda rows: by_resolution(rows, "radius", "drag_coefficient", 6),
    "contraction": lambda rows: by_resolution(rows, "half-width", "corner_vortex_length", 4),
    "towed": lambda rows: by_radius(rows, "body", ("drag", "lift")),
    "tube": lambda rows: by_radius(rows, "body", ("drag",)),
    "sheared": lambda rows: by_radius(rows, "drift", ("spin_over_shear_rate",)),
    "sphere": sphere,
    "squirmer": squirmer,
    "particles": particles,
    "rheology": rheology,
}


def markdown(name: str, tables: Tables) -> str:
    if not tables.get(name):
        return "Not run."
    head, *body = ("| " + " | ".join(cells) + " |" for cells in WRITERS[name](tables[name]))
    return "\n".join([head, "|" + "---|" * (head.count(" | ") + 1), *body])


def filled(page: str, tables: Tables) -> str:
    def table(match: re.Match[str]) -> str:
        return f"<!-- table: {match[1]} -->\n\n{markdown(match[1], tables)}\n\n<!-- end -->"

    return re.sub(r"<!-- table: ([\w-]+) -->.*?<!-- end -->", table, page, flags=re.DOTALL)
