"""Loads the compiled module, or says clearly what this machine lacks for it."""

import importlib
import re
from pathlib import Path

# By the start of the file's name: the library, and the package that brings it on Debian and Ubuntu.
LIBRARIES = {
    "libvtk": ("VTK", "libvtk9-dev"),
    "libhdf5": ("HDF5", "libhdf5-dev"),
    "libmpich": ("MPI", "libmpich-dev"),
    "libmpi": ("MPI", "libopenmpi-dev"),
    "libgomp": ("OpenMP", "libgomp1"),
    "libfmt": ("fmt", "libfmt-dev"),
    "libmuparser": ("muParser", "libmuparser-dev"),
    "libtomlplusplus": ("toml++", "libtomlplusplus-dev"),
    "libdxflib": ("dxflib", "libdxflib-dev"),
    "libtiff": ("libtiff", "libtiff-dev"),
    "libpng": ("libpng", "libpng-dev"),
}


def require_instructions(needed: str, cpu_info: str) -> None:
    """Both are lists of words. Without the check, a kernel would end the interpreter by an illegal instruction."""
    missing = sorted(set(needed.split()) - set(cpu_info.split()))
    if missing:
        raise ImportError(
            f"this viscolb was built for a processor with {', '.join(missing)}. Install it from its source on this "
            "machine, or build the wheel with -C cmake.define.VISCOLB_CPU=portable"
        )


def load_core() -> None:
    cpu_info = Path("/proc/cpuinfo")
    if cpu_info.exists():
        require_instructions(Path(__file__).with_name("cpu_flags.txt").read_text(), cpu_info.read_text())
    try:
        importlib.import_module("viscolb._core")
    except ImportError as error:
        for start, (library, package) in LIBRARIES.items():
            if file := re.search(rf"\b{start}[\w.+-]*", str(error)):
                raise ImportError(
                    f"viscolb needs the system's {library}, and could not load {file[0]}. On Debian and Ubuntu: "
                    f"sudo apt install {package}. If you have another version of it, install viscolb from its source"
                ) from error
        raise


load_core()
