"""This tree beside an earlier release and Microgrids.py, on that release's own project files.

    git worktree add ../release/marigrid 25d17af
    python benchmarks/against_release.py ../release/marigrid [examples] [ring] [studies] [compiling]

Each tree runs in a process of its own, and they take turns, so that both meet the same load on the machine. Of all the
turns, the one with the median ratio counts. `studies` needs the Ouessant data in `../shared/data`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from statistics import median

from harness import finish, seconds, show

ROOT = Path(__file__).resolve().parents[1]
OUESSANT = ROOT / "tests/reference/ouessant.toml"
EXAMPLES = ("island", "nushima", "otec-island", "tidal-lagoon", "tidal-strait", "training-ship", "wave-island")
SHIPS = ("hybrid-ferry", "offshore-supply-vessel")


def ring(buses: int, link: str) -> str:
    """Each bus has a load, PV, a battery, a genset and a link to the next: six components, and one weather for all."""
    lines = [
        '[time]\nzone = "America/New_York"\n[components]',
        'w = {kind = "weather", source = "pvlib:723170TYA.CSV"}',
    ]
    for number in range(buses):
        at = f'bus = "bus{number}"'
        lines += [
            f'bus{number} = {{kind = "bus"}}',
            f'load{number} = {{kind = "load", {at}, scale = {0.5 + number * 7 % 10 / 10}}}',
            f'pv{number} = {{kind = "pv", {at}, rated_kw = {40 + 30 * (number * 3 % 5)}}}',
            f'battery{number} = {{kind = "battery", {at}, capacity_kwh = {100 + 50 * (number % 3)}}}',
            f'diesel{number} = {{kind = "genset", {at}, rated_kw = 100}}',
            f'link{number} = {{kind = "{link}", from_bus = "bus{number}", to_bus = "bus{(number + 1) % buses}"}}',
        ]
    return "\n".join(lines)


def work() -> None:
    """In a tree's own process: time each request."""
    import marigrid
    from marigrid.engine.network.dispatch import Dispatch

    load, prepare = cache(marigrid.load), sys.modules[marigrid.simulate.__module__].prepare
    for line in sys.stdin:
        what, path = json.loads(line)
        project = load(path)
        network = prepare(project).network if what == "dispatch" else None
        # A study uses every core, so it goes by the clock. A run uses one.
        clock = time.process_time if what in ("run", "dispatch") else time.perf_counter
        began = clock()
        if what == "run":
            marigrid.simulate(project)
        elif what == "dispatch":
            Dispatch(network).run()
        else:
            marigrid.run_study(project, what)
        print(clock() - began, flush=True)


def environment(tree: Path, **more: str) -> dict[str, str]:
    """The tree's folder must be named `marigrid`."""
    paths = [str(tree.parent), str(ROOT / "benchmarks"), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), **more}


class Trees:
    def __init__(self, release: Path) -> None:
        command = [sys.executable, "-P", __file__, "--work"]
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.workers = [subprocess.Popen(command, env=environment(tree), **pipes) for tree in (release, ROOT)]

    def times(self, what: str, path: Path, repeats: int) -> tuple[float, float]:
        """The release's time and ours."""
        rounds = [[self._ask(worker, what, path) for worker in self.workers] for _ in range(repeats + 1)]
        before, now = sorted(rounds[1:], key=lambda times: times[1] / times[0])[repeats // 2]
        return before, now

    def ratio(self, path: Path, other: Path, repeats: int) -> float:
        """Of our own times for two projects, which take turns likewise."""
        ours = self.workers[1]
        return median(self._ask(ours, "run", path) / self._ask(ours, "run", other) for _ in range(repeats))

    def close(self) -> None:
        for worker in self.workers:
            worker.communicate()

    @staticmethod
    def _ask(worker: subprocess.Popen, what: str, path: Path) -> float:
        print(json.dumps([what, str(path)]), file=worker.stdin, flush=True)
        return float(worker.stdout.readline())


def examples(trees: Trees, release: Path) -> None:
    for name in (*SHIPS, *EXAMPLES):
        path = release / f"resources/examples/{name}.toml"
        for what in ("dispatch", "run"):
            before, now = trees.times(what, path, 21)
            limit = None if what == "dispatch" else 0.5 if name in SHIPS else 1.3
            show(
                f"{name}, {what}: {1000 * before:.1f} ms, now {1000 * now:.1f} ms", now / before, "times", at_most=limit
            )


def rings(trees: Trees, release: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for link in ("cable", "bus_tie"):
            paths = []
            for buses in (8, 66):
                path = Path(folder) / f"{link}{buses}.toml"
                path.write_text(ring(buses, link), encoding="utf-8")
                before, now = trees.times("run", path, 7 if buses == 8 else 3)
                show(f"A ring of {6 * buses + 1} components, by {link}: {before:.3g} s, now", now, "s")
                paths.append(path)
            show("The larger takes", trees.ratio(paths[1], paths[0], 11), "times", at_most=20)


def studies(trees: Trees, release: Path) -> None:
    from validation.ouessant import by_microgrids

    before, now = trees.times("sizing", release / "resources/examples/island.toml", 3)
    show(f"Sizing island: {before:.2f} s, now {now:.2f} s. Faster by", before / now, "times", at_least=3)
    sizes = {"diesel.rated_kw": 1800.0, "pv.rated_kw": 3000.0, "wind.rated_kw": 900.0, "battery.capacity_kwh": 5000.0}
    peer = min(seconds(lambda: [by_microgrids(sizes) for _ in range(20)]) for _ in range(5)) / 20
    before, now = trees.times("grid", OUESSANT, 3)
    show("Ouessant's 10,000 designs against Microgrids.py: the release", 10_000 * peer / before, "times")
    show("The same now", 10_000 * peer / now, "times", at_least=100)


def compiling(trees: Trees, release: Path) -> None:
    code = "import marigrid, time; marigrid.simulate(marigrid.load('island')); print(time.process_time())"
    taken = []
    for tree in (release, ROOT):
        with tempfile.TemporaryDirectory() as empty:
            fresh = environment(tree, XDG_CACHE_HOME=empty, HOME=empty)
            taken.append(float(subprocess.check_output([sys.executable, "-P", "-c", code], env=fresh)))
    show(
        f"A first run with compiling: {taken[0]:.0f} s of CPU, now {taken[1]:.0f} s",
        taken[1] / taken[0],
        "times",
        at_most=1,
    )


if __name__ == "__main__" and sys.argv[1:] == ["--work"]:
    work()
elif __name__ == "__main__":
    earlier = Path(sys.argv[1]).resolve()
    both = Trees(earlier)
    for part, run in {"examples": examples, "ring": rings, "studies": studies, "compiling": compiling}.items():
        if part in sys.argv[2:] or not sys.argv[2:]:
            run(both, earlier)
    both.close()
    finish()
