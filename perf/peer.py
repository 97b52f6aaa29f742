"""lbmpy's kernels, ready to be timed.

They get every advantage: only the kernels run, with no boundaries and no halo exchange, the stress takes the smallest
stencil and the cheapest flux that the module has, and the Newtonian kernel is the fastest of several on this machine.
"""

import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import lbmpy
import pystencils as ps
from lbmpy.advanced_streaming import Timestep
from lbmpy.oldroydb import OldroydB
from pystencils.backends.simd_instruction_sets import get_supported_instruction_sets

Step = Callable[[], None]


@dataclass
class Peer:
    name: str
    cells: int
    settings: str
    two_steps: Step

    def mlups(self, seconds: float = 1.0) -> float:
        start = time.perf_counter()
        steps = 0
        while time.perf_counter() - start < seconds:
            self.two_steps()
            steps += 2
        return self.cells * steps / (time.perf_counter() - start) / 1e6


class Grid:
    """Aligned fields, with each component contiguous."""

    def __init__(self, shape: tuple[int, ...], threads: int) -> None:
        self.data = ps.create_data_handling(shape, periodicity=True, default_layout="f")
        self.stencil = lbmpy.LBStencil(lbmpy.Stencil.D3Q19 if len(shape) == 3 else lbmpy.Stencil.D2Q9)
        self.instruction_set = get_supported_instruction_sets()[-1]
        self.threads = threads
        self.populations = self.field("populations", self.stencil.Q, 0.0)

    def field(self, name: str, values: int | tuple[int, ...], start: float, **options: object) -> ps.Field:
        field = self.data.add_array(name, values_per_cell=values, alignment=64, **options)
        self.data.fill(name, start, ghost_layers=True)
        return field

    def compile(self, assignments: object) -> Step:
        vectors = {
            "instruction_set": self.instruction_set,
            "assume_aligned": True,
            "assume_inner_stride_one": True,
            "assume_sufficient_line_padding": True,
        }
        config = ps.CreateKernelConfig(cpu_openmp=self.threads, cpu_vectorize_info=vectors, ghost_layers=1)
        kernel = ps.create_kernel(assignments, config=config).compile()
        return lambda: kernel(**self.data.cpu_arrays)

    def collisions(self, pattern: str, split: bool, **physics: object) -> list[Step]:
        """For the even step and the odd one."""
        tuning = lbmpy.LBMOptimisation(symbolic_field=self.populations, cse_global=True, split=split)
        method: dict[str, Any] = {"method": lbmpy.Method.TRT, "relaxation_rate": 1.0, "compressible": False, **physics}
        configs = (
            lbmpy.LBMConfig(stencil=self.stencil, streaming_pattern=pattern, timestep=parity, **method)
            for parity in (Timestep.EVEN, Timestep.ODD)
        )
        return [self.compile(lbmpy.create_lb_update_rule(lbm_config=one, lbm_optimisation=tuning)) for one in configs]

    def describe(self, pattern: str, split: bool) -> str:
        loops = "split inner loops" if split else "one inner loop"
        return f"{self.stencil.name} TRT, {pattern} streaming, {loops}, {self.instruction_set}, {self.threads} threads"


def in_turn(kernels: list[Step]) -> Step:
    def run() -> None:
        for kernel in kernels:
            kernel()

    return run


def newtonian(edge: int, threads: int) -> Peer:
    grid = Grid((edge,) * 3, threads)
    candidates = [
        Peer("lbmpy-newtonian-3d", edge**3, grid.describe(*choice), in_turn(grid.collisions(*choice)))
        for choice in itertools.product(("aa", "esotwist"), (False, True))
    ]
    trials = [[candidate.mlups(0.5) for candidate in candidates] for _ in range(4)]
    best = [max(rates) for rates in zip(*trials, strict=True)]
    return candidates[best.index(max(best))]


def oldroyd_b(name: str, shape: tuple[int, ...], threads: int) -> Peer:
    grid = Grid(shape, threads)
    d = len(shape)
    velocity = grid.field("velocity", d, 0.0)
    force = grid.field("force", d, 0.0)
    stress = grid.field("stress", (d, d), 1e-6)
    flux = grid.field("flux", (d, d, d), 0.0, field_type=ps.FieldType.STAGGERED_FLUX)
    on_faces = grid.field("on_faces", (d, d, d), 1e-6, field_type=ps.FieldType.STAGGERED)
    model = OldroydB(d, velocity, stress, force, flux, on_faces, 6000.0, 1 / 6, vof=False)
    polymer = [grid.compile(part) for part in (model.flux(), model.continuity(), model.tauface(), model.force())]
    physics = {"force": force.center_vector, "force_model": lbmpy.ForceModel.GUO, "output": {"velocity": velocity}}
    even, odd = grid.collisions("aa", False, **physics)
    settings = f"{grid.describe('aa', False)}; central fluxes on {2 * d} faces"
    return Peer(name, math.prod(shape), settings, in_turn([*polymer, even, *polymer, odd]))
