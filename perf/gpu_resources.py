#!/usr/bin/env python3
"""Lists the registers, spills and occupancy of the bulk kernels, from the library as it was built for CUDA or HIP."""

import argparse
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

BULK_KERNELS = ("CollideAndStream", "EncodeStress", "TransportInBulk", "RelaxStress", "StressDivergence")


@dataclass
class Kernel:
    symbol: str
    registers: int
    # A spill goes there, and so does an array that is indexed at run time.
    stack_bytes: int
    occupancy: float


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def cuda_kernels(library: Path) -> Iterator[Kernel]:
    reader = shutil.which("cuobjdump") or sys.exit("found no cuobjdump, which is part of the CUDA toolkit")
    report = output_of(reader, "--dump-resource-usage", library)
    for symbol, registers, stack in re.findall(r"Function (\S+):\s+REG:(\d+) STACK:(\d+)", report):
        # An sm_80 has four files of 512 registers a lane, which it hands out in eights, and room for 16 warps on each.
        yield Kernel(symbol, int(registers), int(stack), min(16, 512 // (-(-int(registers) // 8) * 8)) / 16)


def amd_code_objects(library: Path) -> Iterator[bytes]:
    content = library.read_bytes()
    amdgpu = 224
    for found in re.finditer(rb"\x7fELF\x02\x01", content):
        head = content[found.start() : found.start() + 64]
        if struct.unpack_from("<H", head, 18)[0] == amdgpu:
            table, entry_size, entries = struct.unpack_from("<Q10xHH", head, 40)
            yield content[found.start() : found.start() + table + entry_size * entries]


def hip_kernels(library: Path) -> Iterator[Kernel]:
    versioned = sorted(path.name for path in Path("/usr/bin").glob("llvm-readelf-*"))
    reader = shutil.which("llvm-readelf") or (versioned[-1] if versioned else sys.exit("found no llvm-readelf"))
    for code in amd_code_objects(library):
        with tempfile.NamedTemporaryFile() as file:
            file.write(code)
            file.flush()
            notes = output_of(reader, "--notes", file.name)
        pattern = r"\.private_segment_fixed_size: +(\d+).*?\.symbol: +(\S+?)\.kd.*?\.vgpr_count: +(\d+)"
        for stack, symbol, registers in re.findall(pattern, notes, re.DOTALL):
            # A gfx908 has 256 vector registers a lane, which it hands out in fours, and room for 10 waves.
            yield Kernel(symbol, int(registers), int(stack), min(10, 256 // (-(-max(int(registers), 1) // 4) * 4)) / 10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("backend", choices=("cuda", "hip"), help="build/BACKEND must hold the library")
    backend = parser.parse_args().backend
    library = Path(__file__).resolve().parent.parent / "build" / backend / "lib" / "libviscolb.a"
    if not library.exists():
        sys.exit(f"there is no {library}: run cmake --build --preset {backend} --target viscolb")

    groups: dict[tuple[str, str, str], list[Kernel]] = defaultdict(list)
    for kernel in (cuda_kernels if backend == "cuda" else hip_kernels)(library):
        if found := re.search(rf"({'|'.join(BULK_KERNELS)})I([df])Li(\d)E", kernel.symbol):
            groups[found[1], f"{found[3]}D", "double" if found[2] == "d" else "single"].append(kernel)
    if not groups:
        sys.exit(f"found no kernels in {library}")
    print(f"The worst of each kernel's variants\n{'kernel':<30}{'registers':>10}{'stack bytes':>13}{'occupancy':>11}")
    for key, kernels in sorted(groups.items()):
        registers = max(kernel.registers for kernel in kernels)
        stack = max(kernel.stack_bytes for kernel in kernels)
        print(f"{' '.join(key):<30}{registers:>10}{stack:>13}{min(kernel.occupancy for kernel in kernels):>11.0%}")


if __name__ == "__main__":
    main()
