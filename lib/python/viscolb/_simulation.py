"""A case that is being run."""

import json
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._case import StrPath, as_input
from ._errors import CaseWarning, InputError
from ._plot import plot_field
from ._progress import progress_bar
from ._views import Array, Controls, Fields, Grid, by_name, particle_paths, particle_vectors

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Callback = Callable[["Simulation"], object]

MOST_STEPS = 10**15
NOTE = "  note "


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped a run between two steps. `simulation` can be read, saved and run on."""

    simulation: "Simulation"


def whole_number(value: float, name: str, least: int) -> int:
    """It may be written as 1e5."""
    if not (least <= value <= MOST_STEPS and value == int(value)):
        raise InputError(f"{name} must be a whole number of at least {least} and at most 1e+15, not {value}")
    return int(value)


def stop_options(steps: int | None, tolerance: float | None) -> _core.Options:
    options = _core.Options()
    options.steps = None if steps is None else whole_number(steps, "steps", 0)
    options.tolerance = None if tolerance is None else float(tolerance)
    return options


class Simulation:
    """A case, set up at step 0. All numbers are in the case's units, and every array is a copy of its own.

    Args:
        case: A case file, or a dict with the same keys. In a dict, shapes and initial fields may be arrays.
        set: Keys to override, such as `{"constants.wi": 0.5}`. None removes one.
        output: A folder for the program's files and checkpoints. The default is the case's `output.folder`, if any.
        overwrite: Whether to replace a run that the folder holds.
        start_from: The folder of a run whose last state is to be this one's first.
        steps: Where `run` ends, in place of the case's own end.
        tolerance: The relative change that counts as steady.
        steady: Whether to go to the steady state by the fastest path, which is not the flow's own.
        verbose: Whether to print what the program does. Otherwise its notes are warnings.
    """

    def __init__(
        self,
        case: StrPath | Mapping[str, Any],
        set: Mapping[str, Any] | None = None,
        output: StrPath | None = None,
        *,
        overwrite: bool = False,
        start_from: StrPath | None = None,
        steps: int | None = None,
        tolerance: float | None = None,
        steady: bool = False,
        verbose: bool = False,
    ) -> None:
        options = stop_options(steps, tolerance)
        options.output, options.overwrite, options.start_from = output, bool(overwrite), start_from
        options.steady = bool(steady)
        with as_input(case, set) as given:
            study = _core.start(*given, options)
        self._adopt(study, verbose)

    @classmethod
    def resume(
        cls, folder: StrPath, *, steps: int | None = None, tolerance: float | None = None, verbose: bool = False
    ) -> "Simulation":
        """Takes up the run of a case from its checkpoint, be it the program's or Python's. Its output goes on there."""
        simulation = cls.__new__(cls)
        simulation._adopt(_core.resume(folder, stop_options(steps, tolerance)), verbose)
        return simulation

    def _adopt(self, study: _core.Study, verbose: bool) -> None:
        self._study = study
        self._verbose = verbose
        self._is_stopping = False
        self._grid = Grid(**study.grid())
        self._pass_on_messages()

    def _pass_on_messages(self) -> None:
        text = self._study.take_printed()
        if self._verbose:
            sys.stdout.write(text)
            return
        for line in text.splitlines():
            if line.startswith(NOTE) and "resumed at step" not in line:
                warnings.warn(line.removeprefix(NOTE).strip(), CaseWarning, stacklevel=2)

    def __repr__(self) -> str:
        return f"<viscolb.Simulation of {' x '.join(map(str, self.grid.shape))} cells at step {self.step}>"

    def advance(self, steps: int | None = None, *, time: float | None = None, progress: bool | None = False) -> None:
        """Advances by a number of steps, or by the nearest to a time, wherever the case would end."""
        if steps is not None and time is None:
            last = self.step + whole_number(steps, "steps", 0)
        elif time is not None and steps is None:
            last = self.step + whole_number(float(np.rint(time / self.grid.time_step)), "the time in steps", 0)
        else:
            raise InputError("give steps or time, and not both")
        try:
            with progress_bar(self._study, lambda: last - self.step, progress) as update:
                while self.step < last:
                    self._study.advance_briefly(last - self.step)
                    update()
        except KeyboardInterrupt:
            raise self._interrupted() from None
        finally:
            self._pass_on_messages()

    def run(
        self, callback: Callback | None = None, *, every: int | None = None, progress: bool | None = None
    ) -> "Simulation":
        """Advances to the case's end, completes the output folder if there is one, and returns the simulation.

        Args:
            callback: Gets the simulation, to read it or set its `controls`. It ends the run by `stop()`, or by
                returning True.
            every: The steps between its calls. The default is those between the rows of the series.
            progress: Whether to show a bar. The default is to show one in a terminal and in a notebook.
        """
        if every is not None and callback is None:
            raise InputError("every needs a callback")
        period = self._study.series_every() if every is None else whole_number(every, "every", 1)
        self._is_stopping = False
        try:
            with progress_bar(self._study, self._study.steps_left, progress) as update:
                while not self._is_stopping and not self._study.has_ended():
                    self._study.advance_briefly(MOST_STEPS if callback is None else period - self.step % period)
                    update()
                    if callback is not None and self.step % period == 0:
                        answer = callback(self)
                        self._is_stopping |= answer is True or answer is np.True_
        except KeyboardInterrupt:
            self._study.finish("SIGINT")
            raise self._interrupted() from None
        else:
            self._study.finish(None)
        finally:
            self._pass_on_messages()
        return self

    def _interrupted(self) -> Interrupted:
        error = Interrupted(f"stopped at step {self.step}")
        error.simulation = self
        return error

    def stop(self) -> None:
        """Ends `run` within a tenth of a second. It is for a callback, or another thread."""
        self._is_stopping = True

    def save(self, folder: StrPath, *, overwrite: bool = False) -> None:
        """Writes a checkpoint, for `Simulation.resume`, `start_from` and `viscolb resume`.

        A folder that holds another run is refused, unless `overwrite` is set.
        """
        self._study.save(folder, overwrite)

    @property
    def grid(self) -> Grid:
        """The cells, their places, and the time step."""
        return self._grid

    @property
    def step(self) -> int:
        """The number of steps done."""
        return self._study.step()

    @property
    def time(self) -> float:
        """The time that they span."""
        return self.step * self.grid.time_step

    @property
    def results(self) -> dict[str, float]:
        """The present value of each column of the series, and the extremes of the conformation."""
        return self._study.results()

    @property
    def summary(self) -> dict[str, Any]:
        """As summary.json would have it now, with `converged`, `notes` and `parameters`."""
        summary: dict[str, Any] = json.loads(self._study.summary_json())
        return summary

    @property
    def series(self) -> dict[str, Array]:
        """The columns of series.csv."""
        return by_name(self._study.series())

    @property
    def fields(self) -> Fields:
        """Every field by its name. A vector has x, y and z, and a tensor xx, yy, zz, xy, yz and xz."""
        return Fields(self._study, self.grid)

    @property
    def lines(self) -> dict[str, dict[str, Array]]:
        """The columns of each of the case's lines."""
        return {name: by_name(table) for name, table in self._study.lines().items()}

    @property
    def particles(self) -> dict[str, Array]:
        """`position`, `orientation`, `velocity`, `angular_velocity`, `force` and `torque`, as [particle, component].

        If there are outlets, `outlet` counts from 1 the one by which each has left, and is 0 for those in the domain.
        One that has left is as it was then, at its `time`.
        """
        columns = by_name(self._study.particles())
        departures = {name: columns[name] for name in ("outlet", "time") if "outlet" in columns}
        return particle_vectors(columns) | departures

    @property
    def trajectories(self) -> dict[str, Array]:
        """The vectors at each row of the series, as [row, particle, component], and the rows' `step` and `time`.

        A particle's values are NaN before it has entered, and once it has left.
        """
        return particle_paths(by_name(self._study.trajectories()), self.series)

    @property
    def controls(self) -> Controls:
        """The factors on the driving that the case's table `controls` names. Assign to one to steer the run."""
        return Controls(self._study)

    def plot(
        self,
        field: str = "velocity",
        component: str | int | None = None,
        *,
        normal: str = "z",
        at: float | None = None,
        ax: "Axes | None" = None,
        **style: Any,
    ) -> "Axes":
        """Draws a field with matplotlib, with its solids in grey, and returns the axes.

        Args:
            field: Any name in `fields`.
            component: Such as "x" or "xy". The default is a vector's length and a tensor's trace.
            normal: The axis across the plane that is drawn, in 3D.
            at: Where that plane lies. The default is the middle.
            ax: The axes to draw in. The default is a new figure.
            **style: For `imshow`, such as `cmap` and `vmax`.
        """
        return plot_field(self.fields, self.grid, field, component, normal, at, ax, style)


def run(
    case: StrPath | Mapping[str, Any],
    set: Mapping[str, Any] | None = None,
    output: StrPath | None = None,
    *,
    overwrite: bool = False,
    start_from: StrPath | None = None,
    steps: int | None = None,
    tolerance: float | None = None,
    steady: bool = False,
    verbose: bool = False,
    callback: Callback | None = None,
    every: int | None = None,
    progress: bool | None = None,
) -> Simulation:
    """Runs a case to its end, as `viscolb run` does. The arguments are those of `Simulation` and of its `run`."""
    simulation = Simulation(
        case,
        set,
        output,
        overwrite=overwrite,
        start_from=start_from,
        steps=steps,
        tolerance=tolerance,
        steady=steady,
        verbose=verbose,
    )
    return simulation.run(callback, every=every, progress=progress)


def set_threads(threads: int) -> None:
    """Fixes the number of threads, before the first simulation. By default they follow the machine's load."""
    _core.set_threads(whole_number(threads, "threads", 1))


def backend() -> str:
    """Where the kernels run: "openmp", "serial", "cuda" or "hip"."""
    return _core.backend()
