"""Viscoelastic flow around complex walls and moving particles.

>>> run = viscolb.run("case.toml", set={"constants.wi": 0.5})
>>> run.results["inlet.pressure"], run.series["time"], run.fields["velocity"]
>>> run.plot("polymer_stress", "xx")
"""

from . import _system  # noqa: F401  It comes first, to explain why the compiled module cannot be loaded.

# isort: split
from . import _core
from ._errors import CaseWarning, DivergenceError, Error, FileError, InputError
from ._rheometer import MaterialFunctions, rheometer
from ._simulation import Interrupted, Simulation, backend, run, set_threads
from ._views import Controls, Fields, Grid

__version__ = _core.version()

__all__ = [
    "CaseWarning",
    "Controls",
    "DivergenceError",
    "Error",
    "Fields",
    "FileError",
    "Grid",
    "InputError",
    "Interrupted",
    "MaterialFunctions",
    "Simulation",
    "backend",
    "rheometer",
    "run",
    "set_threads",
]
