"""These tests run on the installed package, from a folder outside the checkout. scripts/test-python sets that up."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "agg"
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cases():
    return ROOT / "cases"


@pytest.fixture
def program():
    return lambda *words: subprocess.run([ROOT / "build/openmp/bin/viscolb", *words], capture_output=True, text=True)


@pytest.fixture
def python():
    """Runs a script in an interpreter of its own, and returns what it printed."""

    def run(script, *arguments, **environment):
        command = [sys.executable, "-c", script, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=600, env=os.environ | environment)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def shear():
    """An Oldroyd-B fluid at Wi = 1, in lattice units."""
    lid = {"name": "lid", "shape": {"type": "plane", "point": [0, 8], "normal": [0, -1]}, "velocity": [0.04, 0]}
    return {
        "domain": {"cells": [6, 8], "periodic": ["x"]},
        "fluid": {"solvent_viscosity": 0.5, "modes": [{"viscosity": 0.3, "relaxation_time": 200}]},
        "walls": [lid],
    }
