"""Times mcfc beside slabbe, surface-dynamics and badic, in one run on one machine.

    cargo build --release
    python benches/peers.py [--mcfc PATH] [--repeats N] [PEER ...]

Each row is the median of several turns, taken alternately, in processor time on one thread, and the
range of their ratios. The time of mcfc is that of the whole command, with its start and its reading
of the spec; a peer's is that of one call, after its imports. A peer that cannot be imported is
skipped.

The peers are GPL packages for SageMath, and are no dependency of mcfc. Without SageMath, and with
a C compiler and make, these steps put them into a new virtual environment:

    pip install passagemath-standard "Cython<3.3" cysignals setuptools wheel

Unpack the source archives of slabbe 0.8.0, surface-dynamics 0.7.0 and badic 0.1.3 from PyPI, and
set CFLAGS=-O3.

- slabbe: only one module is needed. Put slabbe/mult_cont_frac_pyx.pyx and an empty __init__.py
  into a new folder `slabbe`, run `cythonize -3 -i slabbe/mult_cont_frac_pyx.pyx`, and move the
  folder to site-packages.
- surface-dynamics: install PPL's headers, or take the extension `iet_family` out of setup.py.
  Then run `pip install --no-deps --no-build-isolation .` in its folder.
- badic: run the same pip command in its folder.
"""

from __future__ import annotations

import argparse
import importlib
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

Timing = Callable[[], float]
"""Does some work, and returns the seconds that one unit of it took."""


@dataclass(frozen=True)
class Race:
    """One task, done by a peer and by mcfc."""

    task: str
    theirs: Timing
    ours: Timing
    target: int | None
    """How many times faster mcfc means to be."""


def processor_seconds() -> float:
    """Used by this process and its children. Other work on the machine hardly changes it."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def timed(work: Callable[[], Any], units: Callable[[Any], float] = lambda _: 1) -> Timing:
    """The timing of `work`, whose result says how many units were done."""

    def timing() -> float:
        start = processor_seconds()
        result = work()
        return (processor_seconds() - start) / units(result)

    return timing


def once(correct: Callable[[Any], bool]) -> Callable[[Any], float]:
    """One unit of work, which counts only if it gave the right answer."""

    def units(result: Any) -> float:
        if not correct(result):
            raise RuntimeError(f"a wrong answer is not timed: {str(result)[:200]}")
        return 1

    return units


def holds(name: str) -> Callable[[Any], float]:
    """One run of `mcfc check` that proves the property `name`."""
    return once(lambda out: out["specs"][0]["properties"][name]["status"] == "holds")


@dataclass(frozen=True)
class Mcfc:
    """The binary, and a folder for its specs."""

    binary: Path
    folder: Path

    def call(self, *arguments: object) -> Any:
        command = [str(self.binary), *map(str, arguments), "--format", "json"]
        one_thread = {**os.environ, "RAYON_NUM_THREADS": "1"}
        return json.loads(subprocess.check_output(command, env=one_thread))

    def timed(self, units: Callable[[Any], float], *arguments: object) -> Timing:
        return timed(partial(self.call, *arguments), units)

    def lyapunov(self, units: Callable[[Any], float], *arguments: object) -> Timing:
        options = ("--steps", "2e8", "--threads", 1, "--only", "lyapunov")
        return self.timed(units, "analyze", *arguments, *options)

    def rauzy(self, order: list[int], kind: str = "") -> Path:
        """A spec of the Rauzy class of `order`."""
        letters = " ".join(map(str, order))
        path = self.folder / f"{letters} {kind}.mcf"
        path.write_text(f"rauzy ({letters}) {kind}\n")
        return path


def slabbe(mcfc: Mcfc) -> Iterator[Race]:
    maps = importlib.import_module("slabbe.mult_cont_frac_pyx")
    steps = 10**7
    for title, algorithm, spec, target in [
        ("Brun, d = 3", maps.Brun(3), ("brun", "--set", "d=3"), 20),
        ("Brun, d = 4", maps.Brun(4), ("brun", "--set", "d=4"), 20),
        ("Brun, d = 8", maps.Brun(8), ("brun", "--set", "d=8"), 20),
        ("Cassaigne", maps.Cassaigne(), ("cassaigne",), 5),
        ("Jacobi-Perron, d = 3", maps.JacobiPerron(), ("jacobi-perron", "--set", "d=3"), 5),
        ("Selmer, d = 3", maps.Selmer(), ("selmer", "--set", "d=3"), None),
    ]:
        yield Race(
            f"{title}: two exponents, per step",
            timed(partial(algorithm.lyapunov_exponents, n_iterations=steps), lambda _: steps),
            mcfc.lyapunov(lambda out: out["steps"], *spec, "--exponents", 2),
            target,
        )


def surface_dynamics(mcfc: Mcfc) -> Iterator[Race]:
    importlib.import_module("sage.all")
    iet = importlib.import_module("surface_dynamics").iet

    def permutation(order: list[int], reduced: bool) -> Any:
        return iet.Permutation(sorted(order), order, reduced=reduced)

    experiments, iterations = 4, 2**20
    # It computes the exponents of covers, so take the trivial one.
    surface = permutation([4, 3, 2, 1], reduced=False).cover([[0]] * 4, as_tuple=True)
    spectrum = partial(
        surface.lyapunov_exponents_H_plus,
        nb_experiments=experiments,
        nb_iterations=iterations,
        return_speed=True,
    )
    yield Race(
        "(4 3 2 1): the spectrum, per unit of log growth",
        # The speed is the log growth per iteration.
        timed(spectrum, lambda result: float(result[0]) * experiments * iterations),
        mcfc.lyapunov(lambda out: out["lyapunov"]["log_growth"], mcfc.rauzy([4, 3, 2, 1])),
        100,
    )
    order = [4, 3, 7, 6, 5, 10, 9, 8, 2, 1]
    yield Race(
        "(4 3 7 6 5 10 9 8 2 1): the class, per node",
        timed(permutation(order, reduced=True).rauzy_diagram, len),
        mcfc.timed(lambda out: out["specs"][0]["nodes"], "check", mcfc.rauzy(order), "--only=loop"),
        100,
    )


def badic(mcfc: Mcfc) -> Iterator[Race]:
    importlib.import_module("sage.all")
    peer = importlib.import_module("badic")
    spec = mcfc.rauzy([2, 3, 4, 5, 6, 7, 8, 1], "labelled")
    # badic labels an arrow with its loser.
    arrows = [
        (node["id"], arrow["loser"], arrow["to"])
        for node in mcfc.call("graph", spec)["nodes"]
        for arrow in node["arrows"]
    ]
    graph = peer.DetAutomaton(arrows, avoidDiGraph=True)
    yield Race(
        "(2 3 4 5 6 7 8 1), labelled: Fougeron's criterion",
        timed(graph.satisfies_Fougeron_criterion, once(bool)),
        mcfc.timed(holds("non_degenerating"), "check", spec, "--only=non_degenerating"),
        10,
    )
    yield Race(
        "Brun, d = 4: from the map to a verdict",
        timed(lambda: peer.dag.Brun(4).winlose().satisfies_Fougeron_criterion(), once(bool)),
        mcfc.timed(holds("ergodic"), "check", "brun", "--set", "d=4"),
        100,
    )
    yield Race(
        "Brun, d = 4: the invariant density",
        timed(lambda: peer.dag.Brun(4).invariant_density()),
        mcfc.timed(lambda _: 1, "density", "brun", "--set", "d=4"),
        29,
    )


PEERS = {"slabbe": slabbe, "surface-dynamics": surface_dynamics, "badic": badic}


def duration(seconds: float) -> str:
    units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]
    size, name = next((unit for unit in units if seconds >= unit[0]), (1e-9, "ns"))
    return f"{seconds / size:.3g} {name}"


def row(peer: str, race: Race, repeats: int) -> str:
    turns = [(race.theirs(), race.ours()) for _ in range(repeats)]
    ratios = sorted(theirs / ours for theirs, ours in turns)
    times = [duration(median(side)) for side in zip(*turns)]
    ratio, spread = median(ratios), f"{ratios[0]:.1f} to {ratios[-1]:.1f}"
    target = f"{race.target}, {'met' if ratio >= race.target else 'MISSED'}" if race.target else ""
    cells = [race.task, peer, *times, f"{ratio:.1f}", spread, target]
    return f"| {' | '.join(cells)} |"


def instruction_set() -> str:
    """The widest that mcfc will use here, as far as the system tells."""
    description = Path("/proc/cpuinfo")
    flags = description.read_text().split() if description.is_file() else []
    known = [("avx512vl", "AVX-512"), ("avx2", "AVX2"), ("asimd", "NEON")]
    widest = next((name for flag, name in known if flag in flags), "unknown")
    cap = os.environ.get("MCFC_SIMD")
    return f"{widest}, capped at {cap}" if cap else widest


def main() -> None:
    release = Path(__file__).resolve().parents[1] / "target" / "release" / "mcfc"
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("peers", nargs="*", metavar="PEER", help=f"of {', '.join(PEERS)}")
    parser.add_argument("--mcfc", type=Path, default=release, help="the binary to time")
    parser.add_argument("--repeats", type=int, default=5, help="turns for each row (default 5)")
    arguments = parser.parse_args()
    if not arguments.mcfc.is_file():
        parser.error(f"there is no {arguments.mcfc}; run `cargo build --release`")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if not PEERS.keys() >= set(arguments.peers):
        parser.error(f"the peers are {', '.join(PEERS)}")
    print(f"Instruction set: {instruction_set()}\n")
    print("| task | peer | its time | mcfc | ratio | range | target |")
    print("| --- | --- | ---: | ---: | ---: | ---: | --- |", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        mcfc = Mcfc(arguments.mcfc.resolve(), Path(folder))
        for peer in arguments.peers or PEERS:
            try:
                for race in PEERS[peer](mcfc):
                    print(row(peer, race, arguments.repeats), flush=True)
            except ImportError as error:
                print(f"skipped {peer}: {error}; --help says how to install it", file=sys.stderr)


if __name__ == "__main__":
    main()
