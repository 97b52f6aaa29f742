"""A picture of a field, in a plane of the grid."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import InputError
from ._views import Array, Grid

if TYPE_CHECKING:
    from matplotlib.axes import Axes

VECTOR = ("x", "y", "z")
TENSOR = ("xx", "yy", "zz", "xy", "yz", "xz")
SI_UNITS = {
    "velocity": "m/s",
    "pressure": "Pa",
    "polymer_stress": "Pa",
    "vorticity": "1/s",
    "shear_rate": "1/s",
    "viscosity": "Pa s",
}
LENGTH_UNITS = {"m": 1.0, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9}


def to_scalar(field: Array, name: str, component: str | int | None, dimensions: int) -> tuple[Array, str]:
    """A vector's default is its length, a tensor's its trace, and that of a value for each mode the first mode."""
    kind = name.removeprefix("average_")
    if field.ndim == dimensions:
        if component is not None:
            raise InputError(f"{name} has no components")
        return field, name
    count = field.shape[-1]
    labels = {"velocity": VECTOR, "vorticity": VECTOR, "polymer_stress": TENSOR}.get(
        kind, tuple(map(str, range(count)))
    )
    if component is None and kind == "vorticity" and dimensions == 2:
        component = "z"
    if component is None and labels == VECTOR:
        return np.linalg.norm(field, axis=-1), f"|{name}|"
    if component is None and labels == TENSOR:
        return field[..., :3].sum(axis=-1), f"trace of {name}"
    place = labels.index(component) if isinstance(component, str) and component in labels else component or 0
    if not isinstance(place, int) or not 0 <= place < count:
        raise InputError(f"{name} has the components {', '.join(labels)}, and not {component!r}")
    return field[..., place], f"{name} {labels[place]}"


def plane_index(grid: Grid, normal: int, at: float | None) -> int:
    if at is None:
        return grid.shape[normal] // 2
    cells = (at - grid.origin[normal]) / grid.cell_size
    if not 0 <= cells <= grid.shape[normal]:
        raise InputError(f"{VECTOR[normal]} = {at} lies outside the domain")
    return min(int(cells), grid.shape[normal] - 1)


def plot_field(
    fields: Mapping[str, Array],
    grid: Grid,
    name: str,
    component: str | int | None,
    normal: str,
    at: float | None,
    ax: "Axes | None",
    style: dict[str, Any],
) -> "Axes":
    import matplotlib.pyplot as plt

    dimensions = len(grid.shape)
    if normal not in VECTOR or (dimensions == 2 and (normal != "z" or at is not None)):
        raise InputError("a plane's normal is x, y or z, and a planar flow has only its own plane")
    values, label = to_scalar(fields[name], name, component, dimensions)
    kind = name.removeprefix("average_")
    is_solid = fields["cell_map"] != 0
    values = np.where(is_solid & (kind not in ("cell_map", "solid")), np.nan, values)
    across = VECTOR.index(normal)
    if dimensions == 3:
        values = values.take(plane_index(grid, across, at), axis=across)
    axes = [axis for axis in range(dimensions) if axis != across]

    size = max(grid.shape) * grid.cell_size
    unit = next((unit for unit, length in LENGTH_UNITS.items() if length <= size), "nm") if grid.is_si else "cells"
    edges = [grid.origin[axis] + cells * grid.cell_size for axis in axes for cells in (0, grid.shape[axis])]
    left, right, bottom, top = (edge / LENGTH_UNITS.get(unit, 1) for edge in edges)
    finite = values[np.isfinite(values)]
    low, high = float(finite.min(initial=0)), float(finite.max(initial=0))
    peak = max(high, -low)
    is_signed = min(high, -low) > 0.05 * peak
    defaults: dict[str, Any] = {"cmap": "RdBu_r" if is_signed else "viridis", "interpolation": "nearest"}
    if is_signed and "norm" not in style:
        defaults |= {"vmin": -peak, "vmax": peak}

    if ax is None:
        ax = plt.subplots(layout="constrained")[1]
    ax.set(facecolor="0.8", xlabel=f"{VECTOR[axes[0]]} ({unit})", ylabel=f"{VECTOR[axes[1]]} ({unit})")
    image = ax.imshow(values.T, origin="lower", extent=(left, right, bottom, top), **(defaults | style))
    if grid.is_si and kind in SI_UNITS:
        label += f" ({SI_UNITS[kind]})"
    ax.figure.colorbar(image, ax=ax, label=label, location="bottom" if right - left > 2 * (top - bottom) else "right")
    return ax
