"""The parts of a simulation that read like dicts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

Array = NDArray[Any]

# The columns of trajectories.csv that make up each vector.
PARTICLE_VECTORS = {
    "position": ("x", "y", "z"),
    "orientation": ("qw", "qx", "qy", "qz"),
    "velocity": ("vx", "vy", "vz"),
    "angular_velocity": ("omega_x", "omega_y", "omega_z"),
    "force": ("force_x", "force_y", "force_z"),
    "torque": ("torque_x", "torque_y", "torque_z"),
}


@dataclass(frozen=True)
class Grid:
    """The cells and the step, in the case's units. `origin` is the lower corner of the domain."""

    shape: tuple[int, ...]
    origin: tuple[float, ...]
    cell_size: float
    time_step: float
    is_si: bool

    @property
    def centers(self) -> tuple[Array, ...]:
        """The coordinates of the cells' centres along each axis."""
        pairs = zip(self.origin, self.shape, strict=True)
        return tuple(start + (np.arange(cells) + 0.5) * self.cell_size for start, cells in pairs)


def by_name(table: tuple[list[str], Array]) -> dict[str, Array]:
    columns = dict(zip(*table, strict=True))
    counts = columns.keys() & {"step", "particle", "outlet", "cell_map"}
    return columns | {name: columns[name].astype(np.int64) for name in counts}


def particle_vectors(columns: dict[str, Array]) -> dict[str, Array]:
    return {name: np.stack([columns[part] for part in parts], axis=-1) for name, parts in PARTICLE_VECTORS.items()}


def particle_paths(columns: dict[str, Array], series: Mapping[str, Array]) -> dict[str, Array]:
    count = int(columns["particle"].max(initial=-1)) + 1
    times = {name: series[name] if count else series[name][:0] for name in ("step", "time")}
    inside = columns.get("outlet", np.zeros_like(columns["step"])) == 0
    rows = np.searchsorted(times["step"], columns["step"][inside])
    paths = {}
    for name, values in particle_vectors(columns).items():
        paths[name] = np.full((len(times["step"]), count, values.shape[-1]), np.nan)
        paths[name][rows, columns["particle"][inside]] = values[inside]
    return times | paths


class Fields(Mapping[str, Array]):
    """The fields at present. Each look-up makes a new array, indexed [x, y] or [x, y, z] and then by component."""

    def __init__(self, study: _core.Study, grid: Grid) -> None:
        self._study = study
        self._shape = grid.shape

    def __getitem__(self, name: str) -> Array:
        if name not in self:
            raise KeyError(f"this run has no field {name!r}: it has {', '.join(self)}")
        values = self._study.field(name)
        axes = len(self._shape)
        field = values.reshape(*self._shape[::-1], -1).transpose(*range(axes)[::-1], axes)
        if name == "cell_map":
            return field[..., 0].astype(np.int32)
        return field[..., 0] if field.shape[-1] == 1 else field

    def __contains__(self, name: object) -> bool:
        return name in self._study.field_names()

    def __iter__(self) -> Iterator[str]:
        return iter(self._study.field_names())

    def __len__(self) -> int:
        return len(self._study.field_names())

    def __repr__(self) -> str:
        return f"Fields({', '.join(self)})"


class Controls(Mapping[str, float]):
    """The factors of the case's table `controls`. One that is assigned holds from the next step on."""

    def __init__(self, study: _core.Study) -> None:
        self._study = study

    def __getitem__(self, name: str) -> float:
        return self._study.controls()[name]

    def __setitem__(self, name: str, factor: float) -> None:
        self._study.set_control(name, float(factor))

    def __iter__(self) -> Iterator[str]:
        return iter(self._study.controls())

    def __len__(self) -> int:
        return len(self._study.controls())

    def __repr__(self) -> str:
        return f"Controls({self._study.controls()})"
