"""The drag on a confined cylinder against Wi, beside the reference. Usage: python cases/drag_sweep.py drag.png"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import viscolb

# F/ηU, from Hulsen, Fattal & Kupferman (2005).
REFERENCE = {0.1: 130.363, 0.2: 126.626, 0.4: 120.596, 0.6: 117.775, 0.7: 117.315}


def drag_at(wi: float) -> float:
    # A steady creeping flow does not depend on the speed. This one keeps the relaxation time at 1000 steps or more.
    speed = min(0.01, 0.02 * wi)
    case = Path(__file__).with_name("cylinder.toml")
    run = viscolb.run(case, set={"constants.wi": wi, "constants.speed": speed})
    # The case has half of the cylinder, in a fluid of unit viscosity.
    return 2 * run.results["cylinder.force_x"] / speed


drags = {wi: drag_at(wi) for wi in REFERENCE}
for wi, drag in drags.items():
    print(f"Wi {wi}: {drag:.3f}, reference {REFERENCE[wi]}")

plt.plot(list(REFERENCE), list(REFERENCE.values()), "k-", label="Hulsen, Fattal & Kupferman (2005)")
plt.plot(list(drags), list(drags.values()), "o", label="viscolb, radius 20")
plt.xlabel("Wi")
plt.ylabel("F/ηU")
plt.legend()
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "drag.png")
