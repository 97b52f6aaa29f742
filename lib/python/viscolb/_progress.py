"""A progress bar for a terminal or a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import _core

SECONDS_BETWEEN_UPDATES = 0.1


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress_bar(
    study: _core.Study, steps_left: Callable[[], float], shown: bool | None
) -> Iterator[Callable[[], None]]:
    """Yields the function that brings the bar up to date. With `shown` None, a log gets no bar."""
    if not (is_watched() if shown is None else shown):
        yield lambda: None
        return
    from tqdm.auto import tqdm

    first = study.step()
    next_update = 0.0
    with tqdm(total=round(steps_left()), unit="step", unit_scale=True, leave=False) as bar:

        def update() -> None:
            nonlocal next_update
            if time.monotonic() < next_update:
                return
            next_update = time.monotonic() + SECONDS_BETWEEN_UPDATES
            # When a run will be steady is known better as it goes.
            bar.total = study.step() - first + round(steps_left())
            bar.update(study.step() - first - bar.n)

        yield update
