import itertools

import numpy as np
import pytest

import viscolb

pytestmark = pytest.mark.filterwarnings("ignore::viscolb.CaseWarning")
LAYOUTS = [np.ascontiguousarray, np.asfortranarray, lambda array: np.repeat(array, 2, axis=0)[::2]]


def box(cells):
    return {
        "units": {"system": "si", "time_step": 1e-6},
        "domain": {"cells": cells, "cell_size": 1e-6, "origin": np.full(len(cells), -3e-6)},
        "fluid": {"solvent_viscosity": 1e-3, "density": 1e3, "modes": [{"viscosity": 1e-3, "relaxation_time": 1e-2}]},
    }


@pytest.mark.parametrize(("cells", "layout"), list(itertools.product([(9, 9), (8, 5), (6, 7, 6)], LAYOUTS)))
def test_geometry_and_initial_fields_come_back_as_they_were_given(cells, layout):
    random = np.random.default_rng(sum(cells))
    solid = random.random(cells) < 0.1
    velocity = random.normal(0, 1e-3, (*cells, len(cells)))
    stress = random.normal(0, 1e-3, (*cells, 2 * len(cells))).astype(np.float32)
    stress[..., 2] *= len(cells) - 2
    case = box(cells) | {"walls": [{"shape": layout(solid)}], "initial": {"velocity": layout(velocity)}}
    fields = viscolb.Simulation(case, set={"fluid.modes.0.initial_stress": layout(stress)}).fields
    np.testing.assert_equal(fields["cell_map"], solid)
    np.testing.assert_allclose(fields["velocity"][~solid][:, : len(cells)], velocity[~solid], atol=1e-12)
    np.testing.assert_allclose(fields["polymer_stress"][~solid][:, : 2 * len(cells)], stress[~solid], atol=1e-12)


def test_a_finer_scan_a_part_of_a_union_and_a_mesh_may_be_arrays():
    labels = np.zeros((16, 12), np.uint8)
    labels[4:8, 2:6], labels[12:] = 7, 3
    corner = np.zeros((8, 6), bool)
    corner[0, 5] = True
    shape = {"type": "union", "of": [{"type": "image", "file": labels, "labels": 7}, corner]}
    solid = viscolb.Simulation(box((8, 6)) | {"walls": [{"shape": shape}]}).fields["solid"]
    assert np.argwhere(solid).tolist() == [[0, 5], [2, 1], [2, 2], [3, 1], [3, 2]]

    corners = np.array([[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]]) - 2
    mesh = {"type": "mesh", "file": corners[list(itertools.combinations(range(4), 3))], "scale": 1e-6}
    solid = viscolb.Simulation(box((8, 8, 8)) | {"walls": [{"shape": mesh}]}).fields["solid"]
    assert (solid.sum(), solid[1, 1, 3], solid[1, 1, 4]) == (10, 1, 0)


def test_texts_stay_texts(shear):
    name = 'a "lid", \\ é=😀'
    shear["walls"][0]["name"] = name
    assert f"{name}.force_x" in viscolb.run(shear, {"title": "true"}, steps=1).series


@pytest.mark.parametrize(
    ("key", "array", "words"),
    [
        ("initial.velocity", np.zeros((8, 6, 3)), r"initial.velocity has the shape \(8, 6, 3\), and needs \(6, 8, 3\)"),
        ("initial.velocity", np.zeros((6, 8)), r"has the shape \(6, 8\)"),
        ("initial.velocity", np.where(np.arange(96) == 21, np.nan, 0).reshape(6, 8, 2), r"not finite at \[1, 2, 1\]"),
        ("initial.velocity", np.zeros((6, 8, 2), complex), "real numbers"),
        ("walls.lid.shape", np.ones((6, 8)), "array of bool"),
        ("walls.lid.shape", np.eye(8, dtype=bool), "do not have the shape of the domain"),
    ],
)
def test_a_wrong_array_is_named(shear, key, array, words):
    with pytest.raises(viscolb.InputError, match=words):
        viscolb.Simulation(shear, set={key: array})
