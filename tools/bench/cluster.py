#!/usr/bin/env python3
"""Measures a cluster on loopback: two single-threaded hosts against one, and what a window, a state and a trial cost.

Run it on a quiet machine with two cores or more. It exits with 1 if a figure misses its target.
"""

import argparse
import resource
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from measure import BENCH, ROOT, Measured, executable, measure, report

LEAST_CAMPAIGN_SPEED_UP = 1.6
LEAST_FACTORY_SPEED_UP = 1.3
TRIAL_LENGTH = "30s"

# Two buses that have next to nothing to do, in windows of 5 ms.
IDLE = """
buses: { a: 1M, b: 1M }
nodes:
  one: { device: master, bus: a, id: 1, heartbeat: 5ms }
  two: { device: master, bus: b, id: 1, heartbeat: 5ms }
bridges: [{ from: a, to: b, ids: [0x123], latency: 5ms }]
"""


@contextmanager
def host(*options: str) -> Iterator[str]:
    """A host's address, for as long as it runs."""
    command = [executable(), "host", "--listen", "0", "--threads", "1", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout
            ready = process.stdout.readline().split() or sys.exit("a host did not start")
            yield ready[1].removeprefix("host=")
        finally:
            process.kill()


def campaign(cluster: str, trials: int, length: str = TRIAL_LENGTH) -> Measured:
    # Without its steps the plant has no checks, so no time goes into shrinking.
    plant = (BENCH / "five.yaml").read_text().partition("\nsteps:")[0]
    options = ["--trials", str(trials), "--for", length, "--cluster", cluster]
    return measure("campaign", "five.yaml", BENCH / "five-faults.yaml", *options, files={"five.yaml": plant})


def factory(cluster: str, length: str) -> Measured:
    return measure("run", ROOT / "config/factory", "--for", length, "--cluster", cluster)


def scaling(name: str, run: Callable[[str], Measured], clusters: tuple[str, str], repeats: int, least: float) -> bool:
    pairs = [(run(clusters[0]), run(clusters[1])) for _ in range(repeats)]
    if len({measured.digest for pair in pairs for measured in pair}) != 1:
        sys.exit(f"the digest of {name} depends on the number of hosts")
    one, two = (statistics.median(measured.seconds for measured in runs) for runs in zip(*pairs))
    return report(f"{name} on two hosts: {one / two:.2f} times one, {two:.1f} against {one:.1f} s", f"{least} or more", one / two >= least)


def client_ms_each(run: Callable[[int], Measured], count: Callable[[Measured], int]) -> tuple[float, Measured]:
    """The client's processor time for each further unit of work, from a short run and one five times as long."""
    samples = []
    for size in (1, 5):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        measured = run(size)
        samples.append((sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, count(measured)))
    (short_seconds, few), (long_seconds, many) = samples
    return 1000 * (long_seconds - short_seconds) / (many - few), measured


def batches(run: Measured) -> int:
    return sum(int(work["windows"]) for work in run.summary["hosts"])


def round_trip_ms(run: Measured) -> float:
    return 1000 * float(run.summary["cluster"]["round_trip_seconds"]) / int(run.summary["cluster"]["windows"])


def costs(cluster: str) -> None:
    def run_idle(size: int) -> Measured:
        return measure("run", "idle.yaml", "--for", f"{10 * size}s", "--cluster", cluster, files={"idle.yaml": IDLE})

    each_ms, idle = client_ms_each(run_idle, batches)
    print(f"      an empty window: round trip {round_trip_ms(idle):.2f} ms; the client's processor time {each_ms:.2f} ms for each host")

    run = factory(cluster, "10s")
    busy_ms = 1000 * sum(work["busy_seconds"] for work in run.summary["hosts"]) / run.summary["cluster"]["windows"]
    print(f"      a window of the factory: work {busy_ms:.1f} ms over all hosts; round trip {round_trip_ms(run):.2f} ms")

    # States are fetched every 10 s of the wall clock, so the run must outlast that.
    seconds = 20
    while not (account := factory(cluster, f"{seconds}s").summary["cluster"])["states"]:
        seconds *= 3
    hosts, states = len(run.summary["hosts"]), account["states"]
    kilobytes, state_ms = account["state_bytes"] / states / 1000, 1000 * hosts * account["state_seconds"] / states
    print(f"      the state of a factory bus: {kilobytes:.0f} kB, {state_ms:.0f} ms on its host")

    each_ms, _ = client_ms_each(lambda size: campaign(cluster, 1000 * size, "0s"), lambda measured: int(measured.summary["trials"]))
    print(f"      a trial: the client's processor time {each_ms:.2f} ms")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=["campaign", "factory", "costs"], help="take one figure alone")
    parser.add_argument("--trials", type=int, default=2000, help=f"trials of {TRIAL_LENGTH} in each campaign")
    parser.add_argument("--length", default="180s", help="simulated length of each run of the factory")
    parser.add_argument("--repeats", type=int, default=1, help="pairs of runs, of which the median counts")
    options = parser.parse_args()
    met = []
    with ExitStack() as hosts:
        clusters = (hosts.enter_context(host()), hosts.enter_context(host()))
        hosts.enter_context(host("--join", clusters[1]))

        # Hosts run for long, so they are measured once the runtime has compiled what they do most.
        if options.only in (None, "campaign"):
            for cluster in clusters:
                campaign(cluster, 300)
            name = f"a campaign of {options.trials:,} trials of {TRIAL_LENGTH}"
            met.append(scaling(name, lambda cluster: campaign(cluster, options.trials), clusters, options.repeats, LEAST_CAMPAIGN_SPEED_UP))
        if options.only != "campaign":
            for cluster in clusters:
                factory(cluster, "15s")
        if options.only in (None, "factory"):
            name = f"{options.length} of the factory"
            met.append(scaling(name, lambda cluster: factory(cluster, options.length), clusters, options.repeats, LEAST_FACTORY_SPEED_UP))
        if options.only in (None, "costs"):
            costs(clusters[1])
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
