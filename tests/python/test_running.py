import gc
import json
import os
import pickle
import signal
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import viscolb

pytestmark = pytest.mark.filterwarnings("ignore::viscolb.CaseWarning")


def read_csv(path):
    names = Path(path).read_text().splitlines()[0].split(",")
    return dict(zip(names, np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T, strict=True))


def test_steady_shear_has_its_exact_fields(shear):
    run = viscolb.run(shear, tolerance=1e-9)
    assert run.summary["converged"]
    y = run.grid.centers[1]
    assert run.fields["velocity"].shape == (6, 8, 3)
    np.testing.assert_allclose(run.fields["velocity"][..., 0], np.tile(0.005 * y, (6, 1)), rtol=1e-7)
    np.testing.assert_allclose(run.fields["polymer_stress"][2, 3], [0.003, 0, 0, 0.0015, 0, 0], atol=1e-10)
    np.testing.assert_allclose(run.fields["shear_rate"], np.full((6, 8), 0.005), rtol=1e-7)
    assert run.fields["cell_map"].dtype == np.int32
    assert run.results["lid.force_x"] == pytest.approx(-6 * 0.8 * 0.005, rel=1e-7)
    assert (run.series["time"][-1], run.series["step"][0]) == (run.time, 0)


def test_the_search_for_the_steady_state_finds_the_exact_one(shear):
    run = viscolb.run(shear, steady=True, tolerance=1e-7)
    assert run.summary["converged"]
    assert run.summary["steady"]["accelerated"]
    np.testing.assert_allclose(run.fields["polymer_stress"][2, 3], [0.003, 0, 0, 0.0015, 0, 0], atol=1e-8)


@pytest.mark.parametrize("name", ["tutorial", "migration", "porous-pack"])
def test_the_bits_are_the_programs(name, cases, program):
    assert program("run", cases / f"{name}.toml", "--steps", "130", "--output", "out").returncode == 0
    run = viscolb.run(cases / f"{name}.toml", output="python", steps=130)
    assert run.results == json.loads(Path("out/summary.json").read_text())["results"]
    np.testing.assert_equal(run.series, read_csv("out/series.csv"))
    for file in "series.csv", "fields_000000130.vti":
        assert Path("python", file).read_bytes() == Path("out", file).read_bytes()


def test_checkpoints_pass_to_the_program_and_back(shear, program):
    shear["initial"] = {"velocity": np.random.default_rng(1).normal(0, 1e-3, (6, 8, 2))}
    whole = viscolb.Simulation(shear, set={"output.series_every": 50})
    whole.advance(steps=33)
    whole.save("out")
    assert program("resume", "out", "--steps", "100").returncode == 0
    resumed = viscolb.Simulation.resume("out", steps=150).run()
    whole.advance(time=117)
    np.testing.assert_equal(dict(resumed.fields), dict(whole.fields))
    np.testing.assert_equal(resumed.series["rms_speed"], whole.series["rms_speed"][1:])


def test_particles_come_in_the_cases_units():
    run = viscolb.run(Path(__file__).parents[1] / "systems/bead.toml", set={"output": None}, steps=200)
    np.testing.assert_allclose(run.particles["position"], [[22e-6, 12e-6, 0]], rtol=1e-9)
    np.testing.assert_allclose(run.particles["angular_velocity"], [[0, 0, 50]], rtol=1e-9)
    paths = run.trajectories
    np.testing.assert_allclose(paths["position"][:, 0, 0], 20e-6 + 1e-3 * paths["time"], rtol=1e-9)
    assert run.fields["cell_map"][22, 12] == -1


def test_particles_that_come_and_go_have_paths_and_outlets():
    case = {
        "domain": {"cells": [30, 24]},
        "fluid": {"solvent_viscosity": 0.1},
        "inlets": [{"name": "in", "face": "x_min", "flow_rate": 0.7}],
        "outlets": [{"face": "x_max"}],
        "particles": [{"name": "rods", "semi_axes": [3, 2], "inlet": "in", "rate": 0.003}],
        "output": {"series_every": 100},
    }
    run = viscolb.run(case, steps=2000)
    left = run.particles["outlet"] == 1
    assert (len(left), left.sum()) == (6, run.results["rods.left"]) and left[0] and not left[-1]
    assert np.all(run.particles["position"][left, 0] > 24)
    inside = np.isfinite(run.trajectories["position"][..., 0])
    np.testing.assert_array_equal(inside.sum(axis=1), run.series["rods.count"])
    assert not inside[run.trajectories["time"] >= run.particles["time"][0], 0].any()


def test_a_flow_without_particles_has_empty_arrays_of_them(shear):
    run = viscolb.run(shear, steps=10)
    assert (run.particles["position"].shape, run.trajectories["orientation"].shape) == ((0, 3), (0, 0, 4))


def test_a_callback_reads_steers_and_stops(shear):
    calls = []

    def hold_mean_speed(simulation):
        calls.append(simulation.step)
        error = 0.005 - simulation.results["mean_velocity_x"]
        simulation.controls["lid"] += 30 * error
        return abs(error) < 1e-9

    run = viscolb.run(shear, {"controls.lid": 1, "fluid.modes": None}, callback=hold_mean_speed, every=70, steps=1e5)
    assert calls == list(range(70, run.step + 1, 70)) and run.step < 1e5
    assert run.controls["lid"] == pytest.approx(0.25, rel=1e-5)
    assert viscolb.run(shear, {"output.series_every": 9}, callback=viscolb.Simulation.stop).step == 9


def test_an_exception_in_a_callback_comes_out_and_spoils_nothing(shear):
    simulation = viscolb.Simulation(shear, steps=100)
    with pytest.raises(ZeroDivisionError):
        simulation.run(lambda _: 1 / 0, every=30)
    assert simulation.run().results == viscolb.run(shear, steps=100).results


def test_ctrl_c_stops_a_run_and_leaves_it_usable(shear):
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt) as caught:
        viscolb.run(shear, output="out", steps=2e7, callback=lambda _: timer.ident or timer.start())
    simulation = caught.value.simulation
    assert json.loads(Path("out/summary.json").read_text())["interrupted_by"] == "SIGINT"
    simulation.advance(7)
    np.testing.assert_equal(dict(simulation.fields), dict(viscolb.run(shear, steps=simulation.step).fields))


def test_another_thread_runs_meanwhile_and_can_stop_it(shear):
    simulation = viscolb.Simulation(shear, steps=10**6)
    worker = threading.Thread(target=simulation.run)
    # Python then switches threads only where the GIL is released.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        while simulation.step == 0:
            time.sleep(0)
        simulation.stop()
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert 0 < simulation.step < 10**6


def test_threads_and_forked_processes_get_the_same_bits(python, cases):
    script = """
import multiprocessing, sys, warnings, viscolb
from concurrent.futures import ThreadPoolExecutor
warnings.simplefilter("ignore")
def results(_):
    return viscolb.run(sys.argv[1], steps=40).results
with ThreadPoolExecutor(2) as pool:
    every = list(pool.map(results, range(3)))
every.append(results(0))
with multiprocessing.get_context("fork").Pool(2) as pool:
    every += pool.map(results, range(2))
left_at_exit = viscolb.Simulation(sys.argv[1])
print(len(every), all(each == every[0] for each in every))
"""
    assert python(script, cases / "tutorial.toml", OMP_NUM_THREADS="2") == "6 True\n"


def test_an_array_outlives_its_simulation_and_does_not_change_with_it(shear):
    run = viscolb.run(shear, steps=100)
    velocity, times = run.fields["velocity"], run.series["time"]
    kept = velocity.copy(), times.copy()
    run.advance(100)
    del run
    gc.collect()
    viscolb.run(shear, {"walls.lid.velocity": [-0.01, 0]}, steps=100).fields["velocity"]
    np.testing.assert_equal((velocity, times), kept)


def test_errors_have_the_programs_words(cases, program):
    with pytest.raises(viscolb.InputError) as caught:
        viscolb.run(cases / "tutorial.toml", set={"fluid.densty": 1})
    said = program("run", cases / "tutorial.toml", "--set", "fluid.densty=1").stderr
    assert said == f"viscolb: error: {caught.value}\n" and isinstance(caught.value, ValueError)
    with pytest.raises(OSError, match="found no checkpoint"):
        viscolb.Simulation.resume("nowhere")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda case: viscolb.run(case | {"stop": {"step": 3}}), "^<dict>: unknown key 'stop.step'"),
        (lambda case: viscolb.run(case, {"fluid.solvent_viscosity": np.nan}), "solvent_viscosity must be finite"),
        (lambda case: viscolb.run(case, {"title": print}), "title is a builtin_function"),
        (lambda case: viscolb.run(case, steps=1.5), "steps must be a whole number"),
        (lambda case: viscolb.run(case, every=5), "needs a callback"),
        (lambda case: viscolb.run(case, overwrite=True), "overwrite needs --output"),
        (lambda case: viscolb.Simulation(case).advance(), "steps or time"),
        (lambda case: viscolb.Simulation(case).advance(-1), "at least 0"),
        (lambda case: viscolb.Simulation(case).controls.__setitem__("lid", 2), "give it controls.lid = 1"),
    ],
)
def test_bad_input_is_named(shear, call, words):
    with pytest.raises(viscolb.InputError, match=words):
        call(shear)


def test_a_divergence_says_where_and_leaves_the_fields(shear):
    simulation = viscolb.Simulation(shear, {"fluid.modes.viscosity": 500, "fluid.modes.relaxation_time": 20})
    with pytest.raises(viscolb.DivergenceError, match="^the run diverged at step") as caught:
        simulation.run()
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.step, str(error)) == (simulation.step, str(caught.value))
    assert not np.linalg.norm(simulation.fields["velocity"][error.cell[:2]]) < 1
    assert "diverged" in simulation.summary


def test_the_programs_notes_are_warnings_or_are_printed(cases, capsys):
    with pytest.warns(viscolb.CaseWarning, match="Reynolds number is raised"):
        viscolb.Simulation(cases / "tutorial.toml")
    assert capsys.readouterr() == ("", "")
    viscolb.run(cases / "tutorial.toml", steps=1, verbose=True)
    assert "inlet.pressure" in capsys.readouterr().out
