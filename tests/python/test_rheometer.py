import numpy as np
import pytest

import viscolb

GIESEKUS = {"model": "giesekus", "mobility": 0.5, "viscosity": 2, "relaxation_time": 0.1}
FLUID = {"units": {"system": "si"}, "fluid": {"density": 1000, "solvent_viscosity": 0, "modes": [GIESEKUS]}}


def test_the_rheometer_gives_arrays_and_files(tmp_path):
    found = viscolb.rheometer(FLUID, output=tmp_path / "out")
    shear = found.steady_shear
    # At a mobility of one half, the flow curve has this closed form.
    wi = 0.1 * shear["shear_rate"]
    np.testing.assert_allclose(shear["viscosity"], 4 / (1 + np.sqrt(1 + 4 * wi**2)), rtol=1e-7)
    written = np.genfromtxt(tmp_path / "out/rheometer_oscillation.csv", delimiter=",", names=True)
    np.testing.assert_equal(written["g_prime"], found.oscillation["g_prime"])
    assert found.case_shear_rates is None
    assert "viscosity" in str(found)


def test_a_falling_flow_curve_is_a_warning():
    with pytest.warns(viscolb.CaseWarning, match="flow curve falls"):
        viscolb.rheometer(FLUID, set={"fluid.modes.0.mobility": 0.8})
