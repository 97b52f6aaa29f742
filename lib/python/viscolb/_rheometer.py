"""The material functions of a case's fluid."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import _core
from ._case import StrPath, as_input
from ._errors import CaseWarning
from ._views import Array, by_name


@dataclass(frozen=True)
class MaterialFunctions:
    """What a rheometer would measure, in the case's units. Each table has the columns of the program's CSV file."""

    steady_shear: dict[str, Array]
    """`shear_rate`, `shear_stress`, `viscosity`, `n1` and `n2`."""
    start_up: dict[str, Array]
    """`shear_rate`, `time`, `shear_stress`, `viscosity` and `n1`, for a few rates one after another."""
    extension: dict[str, Array]
    """`extension_rate`, `uniaxial_viscosity` and `planar_viscosity`, as far as they are bounded."""
    oscillation: dict[str, Array]
    """The angular `frequency`, `g_prime` and `g_double_prime`."""
    case_shear_rates: tuple[float, float] | None
    """The range that the case's flow will meet, if it has one."""
    warnings: tuple[str, ...]
    report: str
    """As the program prints it."""

    def __str__(self) -> str:
        return self.report


def rheometer(
    case: StrPath | Mapping[str, Any], set: Mapping[str, Any] | None = None, output: StrPath | None = None
) -> MaterialFunctions:
    """Measures the fluid of a case, which may hold nothing but its fluid and units. `output` gets CSV and a picture.

    A falling flow curve or an unbounded extension is a `CaseWarning`.
    """
    with as_input(case, set) as given:
        tables, rates, notes, report = _core.rheometer(*given, output)
    for note in notes:
        warnings.warn(note, CaseWarning, stacklevel=2)
    shear, start_up, extension, oscillation = map(by_name, tables)
    return MaterialFunctions(
        shear, start_up, extension, oscillation, (rates[0], rates[1]) if rates else None, tuple(notes), report
    )
