"""The paths of beads that start at several places in a square channel. Usage: python cases/focusing.py paths.png"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import viscolb

# From the axis, in µm.
STARTS = [(9, 0), (-7, 7), (-2, -6)]
HALF_WIDTH = 24

figure, (section, along) = plt.subplots(1, 2, figsize=(10, 4), width_ratios=(1, 1.5), layout="constrained")
for y, z in STARTS:
    case = Path(__file__).with_name("focusing.toml")
    run = viscolb.run(case, set={"constants.start_y": y * 1e-6, "constants.start_z": z * 1e-6})
    path = 1e6 * run.trajectories["position"][:, 0]
    distance = np.hypot(path[:, 1], path[:, 2])
    print(f"from {distance[0]:.1f} µm off the axis to {distance[-1]:.1f} µm, within {path[-1, 0] / 1e3:.1f} mm")
    (line,) = section.plot(path[:, 1], path[:, 2])
    section.plot(y, z, "o", color=line.get_color())
    along.plot(path[:, 0] / 1e3, distance)

limits = (-HALF_WIDTH, HALF_WIDTH)
section.plot(0, 0, "k+")
section.set(xlim=limits, ylim=limits, aspect="equal", xlabel="y, in µm", ylabel="z, in µm", title="Along the channel")
along.set(xlabel="x, in mm", ylabel="distance from the axis, in µm", ylim=(0, None))
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "paths.png", dpi=90)
