import inspect
import os
import pty
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import viscolb

pytestmark = pytest.mark.filterwarnings("ignore::viscolb.CaseWarning")
ROOT = Path(__file__).resolve().parents[2]


def test_every_public_name_has_a_docstring_and_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    members = {name: getattr(viscolb.Simulation, name) for name in dir(viscolb.Simulation) if name[0] != "_"}
    for name, member in ({name: getattr(viscolb, name) for name in viscolb.__all__} | members).items():
        assert member.__doc__ and inspect.cleandoc(member.__doc__).count(" ") > 2, name
        assert re.search(rf"[`.]{name}\b", manual), name


def test_the_stubs_are_those_of_the_compiled_module():
    stubs = Path(viscolb.__file__).with_name("_core.pyi").read_text()
    owners = viscolb._core, viscolb._core.Study, viscolb._core.Options
    names = {name for owner in owners for name in dir(owner) if name[0] != "_"}
    assert names == set(re.findall(r"^ *(?:def |class )?([A-Za-z]\w*)[(:]", stubs, re.MULTILINE))


def test_the_manuals_listings_run(python):
    shutil.copytree(ROOT / "cases", "cases")
    # Each run is cut short.
    prelude = """
import viscolb
start = viscolb.Simulation.__init__
viscolb.Simulation.__init__ = lambda *given, **named: start(*given, **named | {"steps": 200})
"""
    for page in "README.md", "docs/python.md":
        listings = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)
        assert listings
        python(prelude + "\n".join(listings))


def test_the_example_meets_the_reference(python):
    script = "import runpy, sys; runpy.run_path(sys.argv.pop(1), run_name='__main__')"
    rows = re.findall(r": ([\d.]+), reference ([\d.]+)", python(script, ROOT / "cases/drag_sweep.py", "drag.png"))
    drags, references = np.array(rows, float).T
    assert len(drags) == 5 and Path("drag.png").stat().st_size > 10000
    np.testing.assert_allclose(drags, references, rtol=0.005)


def test_any_field_is_drawn_the_right_way_up():
    run = viscolb.run(ROOT / "tests/systems/shear.toml", {"output": {"average": "velocity"}}, steps=400)
    for name in run.fields:
        assert run.plot(name).get_images()
    ax = run.plot("velocity", "y", normal="x", at=0, cmap="magma")
    (image,) = ax.get_images()
    np.testing.assert_equal(image.get_array().data, run.fields["velocity"][2, :, :, 1].T)
    assert image.get_extent() == pytest.approx([6, 14, 0, 16]) and image.origin == "lower"
    assert (ax.get_xlabel(), ax.get_ylabel(), image.colorbar.ax.get_ylabel()) == (
        "y (µm)",
        "z (µm)",
        "velocity y (m/s)",
    )
    for arguments in {"component": "xy"}, {"at": 1}, {"normal": "w"}, {"field": "pressure", "component": 0}:
        with pytest.raises(viscolb.InputError):
            run.plot(**arguments)
    plt.close("all")


def test_a_terminal_gets_a_progress_bar_and_a_log_does_not():
    script = f"import viscolb; viscolb.run({str(ROOT / 'cases/cylinder.toml')!r}, steps=50)"
    command = [sys.executable, "-W", "ignore", "-c", script]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    terminal, its_end = pty.openpty()
    subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=its_end, check=True)
    subprocess.run(command, stderr=its_end, check=True)
    os.write(its_end, b"\n")
    assert b"step/s" in os.read(terminal, 10000)


def test_a_missing_library_or_instruction_is_named():
    shutil.copytree(Path(viscolb.__file__).parent, "viscolb")
    (module,) = Path("viscolb").glob("_core.*.so")
    binary = module.read_bytes()

    def complaint():
        return subprocess.run([sys.executable, "-c", "import viscolb"], capture_output=True, text=True).stderr

    for start, library in (b"libvtkIOXML", "VTK"), (b"libhdf5", "HDF5"), (b"libmpi", "MPI"):
        # The module then asks for a version that does not exist.
        module.write_bytes(re.sub(b"(" + start + rb"[\w.-]*\.so\.)\d", rb"\1x", binary))
        assert f"needs the system's {library}" in complaint()
    Path("viscolb/cpu_flags.txt").write_text("avx9000")
    assert "built for a processor with avx9000" in complaint()
