"""What viscolb raises. The messages are the program's."""


class Error(Exception):
    """The base of viscolb's errors."""


class InputError(Error, ValueError):
    """A case or an option is wrong. The message names the file, the line and the key."""


class FileError(Error, OSError):
    """A file could not be written, or a checkpoint could not be read."""


class DivergenceError(Error, ArithmeticError):
    """The solution has blown up, in `cell` at `step`. The simulation's fields can still be read."""

    def __init__(self, message: str, step: int, cell: tuple[int, int, int]) -> None:
        # All three are arguments, so that the error can be pickled by a pool of processes.
        super().__init__(message, step, cell)
        self.step = step
        self.cell = cell

    def __str__(self) -> str:
        return str(self.args[0])


class CaseWarning(UserWarning):
    """What the program prints as a note: a guess that was made, or a limit that the case is near."""
