#!/usr/bin/env python3
"""Measures campaigns of five.yaml: the cost of setting up a trial, two threads against one, and memory.

Build first with `dotnet build src/Emulator.Cli -c Release`, and run it on a quiet machine with two cores or more.
It exits with 1 if a figure misses its target, or if the emulator fails in any of the 10,000 random-fault trials.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
BUILT = BENCH.parents[1] / "artifacts/bin/Emulator.Cli/release/canemu"
TRIAL_LENGTH = "6s"
MOST_SET_UP_MS = 5.0
LEAST_SPEED_UP = 1.7
MOST_GROWTH = 0.10


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_mb: float
    digest: str


def campaign(canemu: Path, trials: int, threads: int, length: str = TRIAL_LENGTH) -> Measured:
    """Runs one campaign in a new process and a new folder."""
    with tempfile.TemporaryDirectory(prefix="canemu-bench-") as name:
        folder = Path(name)
        # Without its steps the plant has no checks, so a failure is the emulator's own, and no time goes into shrinking.
        (folder / "five.yaml").write_text((BENCH / "five.yaml").read_text().partition("\nsteps:")[0])
        command = [str(canemu), "campaign", "five.yaml", str(BENCH / "five-faults.yaml"), "--json", "summary.json"]
        command += ["--trials", str(trials), "--threads", str(threads), "--for", length]
        with (folder / "output").open("w") as output:
            process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit((folder / "output").read_text())
        summary = json.loads((folder / "summary.json").read_text())
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Measured(summary["wall_seconds"], peak_bytes / 1e6, summary["digest"])


def report(figure: str, target: str, is_met: bool) -> bool:
    print(f"{'ok  ' if is_met else 'MISS'}  {figure} (target: {target})", flush=True)
    return is_met


def set_up(canemu: Path) -> bool:
    # A trial of no length is built, powered up, judged and taken down.
    trials = 5000
    each_ms = 1000 * campaign(canemu, trials, threads=1, length="0s").seconds / trials
    return report(f"setting up a trial: {each_ms:.2f} ms, the mean of {trials:,}", f"under {MOST_SET_UP_MS:g} ms", each_ms < MOST_SET_UP_MS)


def scaling(canemu: Path, trials: int, repeats: int) -> bool:
    pairs = [(campaign(canemu, trials, threads=1), campaign(canemu, trials, threads=2)) for _ in range(repeats)]
    if len({run.digest for pair in pairs for run in pair}) != 1:
        sys.exit("the digest depends on the number of threads")
    one, two = (trials / statistics.median(run.seconds for run in runs) for runs in zip(*pairs))
    figure = f"two threads: {two / one:.2f} times one, {two:.0f} against {one:.0f} trials/s over {trials:,} trials of {TRIAL_LENGTH}"
    return report(figure, f"{LEAST_SPEED_UP} or more", two / one >= LEAST_SPEED_UP)


def memory(canemu: Path) -> bool:
    short, long = (campaign(canemu, trials, threads=2).peak_mb for trials in (1000, 10_000))
    growth = long / short - 1
    figure = f"peak memory: {short:.0f} MB after 1,000 trials, {long:.0f} MB after 10,000, {growth:+.1%}"
    return report(figure, f"within {MOST_GROWTH:.0%}", growth <= MOST_GROWTH)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--canemu", type=Path, default=BUILT, help="the executable (default: the release build)")
    parser.add_argument("--only", choices=["set-up", "scaling", "memory"], help="take one figure alone")
    parser.add_argument("--trials", type=int, default=5000, help="trials of each run that compares threads")
    parser.add_argument("--repeats", type=int, default=1, help="pairs of such runs, of which the median counts")
    options = parser.parse_args()
    canemu: Path = options.canemu.resolve()
    if not canemu.is_file():
        parser.error(f"{canemu} is missing: build it with dotnet build src/Emulator.Cli -c Release")
    figures = {"set-up": lambda: set_up(canemu), "scaling": lambda: scaling(canemu, options.trials, options.repeats), "memory": lambda: memory(canemu)}
    met = [measure() for name, measure in figures.items() if options.only in (None, name)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
