"""Times lbmpy in turns with viscolb-perf's rows, prints a table, and draws a chart. perf/beside-lbmpy runs it."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import chart
import peer

Report = dict[str, Any]

PEER_OF_ROW = {
    "newtonian-3d": "lbmpy-newtonian-3d",
    "paper-3d": "lbmpy-oldroyd-b-3d",
    "default-3d": "lbmpy-oldroyd-b-3d",
    "default-3d-single": "lbmpy-oldroyd-b-3d",
    "paper-2d": "lbmpy-oldroyd-b-2d",
    "default-2d": "lbmpy-oldroyd-b-2d",
}

# Each run to the answer, with the grid on which the peer is timed beside it.
ANSWERS = {"cavity --wi 1": (194, 194), "sphere --wi 1": (60, 60, 60)}


def time_in_turns(options: argparse.Namespace, peers: dict[str, peer.Peer]) -> Report:
    """Each timing of a row is followed at once by one of its peer, so their ratio sees one state of the machine."""
    path = options.output / "beside-lbmpy.json"
    command = [options.programs / "viscolb-perf", "--lockstep", "--only", ",".join(PEER_OF_ROW), "--json", path]
    command += [f"--{name}={getattr(options, name)}" for name in ("size", "repeats", "threads")]
    rates: dict[str, list[float]] = {name: [] for name in peers}
    ratios: dict[str, list[float]] = {name: [] for name in PEER_OF_ROW}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as ours:
        assert ours.stdin is not None and ours.stdout is not None
        for line in ours.stdout:
            if not line.startswith("timed "):
                print(line, end="")
                continue
            _, timed, mlups = line.split()
            rates[PEER_OF_ROW[timed]].append(peers[PEER_OF_ROW[timed]].mlups())
            ratios[timed].append(float(mlups) / rates[PEER_OF_ROW[timed]][-1])
            ours.stdin.write("\n")
    if ours.returncode != 0:
        sys.exit(ours.returncode)

    report: Report = json.loads(path.read_text())
    for row in report["rows"]:
        row |= {"peer": PEER_OF_ROW[row["name"]], **spread("over_peer", ratios[row["name"]])}
    report["peers"] = [
        {"name": name, "settings": peers[name].settings, **spread("mlups", rates[name])} for name in peers
    ]
    path.write_text(json.dumps(report, indent=2) + "\n")
    return report


def time_answer(options: argparse.Namespace, flow: str) -> None:
    rival = peer.oldroyd_b("rival", ANSWERS[flow], options.threads)
    rates = [rival.mlups() for _ in range(3)]
    folder = options.output / flow.split()[0]
    command = [options.programs / "viscolb", *flow.split(), f"--threads={options.threads}", "--output", folder]
    start = time.perf_counter()
    subprocess.run([*command, "--overwrite"], check=True, stdout=subprocess.DEVNULL)
    seconds = time.perf_counter() - start
    rates += [rival.mlups() for _ in range(3)]
    summary = json.loads((folder / "summary.json").read_text())
    its_steps = [seconds * rate * 1e6 / rival.cells for rate in (statistics.median(rates), min(rates), max(rates))]
    print(
        f"{flow}: {'steady' if summary['converged'] else 'NOT steady'} after {summary['steps']} steps and "
        f"{seconds:.0f} s, in which the peer does {its_steps[0]:.0f} ({its_steps[1]:.0f} to {its_steps[2]:.0f})"
    )


def spread(key: str, values: list[float]) -> dict[str, float]:
    return {key: statistics.median(values), f"{key}_min": min(values), f"{key}_max": max(values)}


def print_table(report: Report) -> None:
    def with_range(entry: Report, key: str) -> str:
        return f"{entry[key]:.3g} ({entry[key + '_min']:.3g} to {entry[key + '_max']:.3g})"

    print(f"\n{'peer':<20}{'MLUPS':<24}settings")
    for entry in report["peers"]:
        print(f"{entry['name']:<20}{with_range(entry, 'mlups'):<24}{entry['settings']}")
    print(f"\n{'row':<20}{'over its peer':<24}peer")
    for row in report["rows"]:
        print(f"{row['name']:<20}{with_range(row, 'over_peer'):<24}{row['peer']}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="perf/beside-lbmpy", description=__doc__)
    parser.add_argument("--programs", type=Path, required=True, help="the folder of viscolb and viscolb-perf")
    parser.add_argument("--answers", action="store_true", help="time whole runs to their answer, and no rows")
    parser.add_argument("--output", type=Path, default=Path("out"), help="folder for the JSON file and the chart")
    parser.add_argument("--size", type=int, default=192, help="edge of the 3D rows")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("others", nargs="*", type=Path, help="what viscolb-perf --json wrote on other backends")
    options = parser.parse_args()
    others = [json.loads(path.read_bytes()) for path in options.others]
    options.output.mkdir(parents=True, exist_ok=True)

    print("generating lbmpy's kernels", file=sys.stderr)
    if options.answers:
        for flow in ANSWERS:
            time_answer(options, flow)
        return
    peers = [
        peer.newtonian(options.size, options.threads),
        peer.oldroyd_b("lbmpy-oldroyd-b-3d", (options.size,) * 3, options.threads),
        peer.oldroyd_b("lbmpy-oldroyd-b-2d", (194, 194), options.threads),
    ]
    for one in peers:
        one.mlups()
    report = time_in_turns(options, {one.name: one for one in peers})
    print_table(report)
    chart.draw(report, others, options.output / "beside-lbmpy.png")


if __name__ == "__main__":
    main()
