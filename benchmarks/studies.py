"""Sizing against PyPSA, and a grid against Microgrids.py. Needs the Ouessant data in `../shared/data`."""

import json
import sys
import tracemalloc

import marigrid

from harness import finish, median_seconds, seconds, show
from pypsa_peer import solved
from validation.ouessant import PROJECT, by_microgrids


def sizing(project: marigrid.Project) -> None:
    found = []
    ours, theirs = median_seconds(
        lambda: found.append(marigrid.run_study(project, "sizing")), lambda: solved(None), repeats=1
    )
    show("Sizing Ouessant: Marigrid", ours, "s")
    show("Sizing Ouessant: PyPSA with HiGHS", theirs, "s")
    show("Marigrid is faster by", theirs / ours, "times", at_least=5)
    show("Cost of energy found", found[-1].summary["lcoe"], "$/kWh", at_most=0.2078)
    show("Unserved", found[-1].summary["unserved_kwh"], "kWh", at_most=0)


def grid(project: marigrid.Project) -> None:
    first = marigrid.run_study(project, "grid")
    sample = [first.design(row) for row in first.table[::97]]
    ours, theirs = median_seconds(
        lambda: marigrid.run_study(project, "grid"), lambda: [by_microgrids(sizes) for sizes in sample], repeats=3
    )
    ours, theirs = ours / len(first.table), theirs / len(sample)
    show("A design of the grid: Marigrid on all cores, to its table", 1000 * ours, "ms")
    show("A design of the grid: Microgrids.py", 1000 * theirs, "ms")
    show("Marigrid is faster by", theirs / ours, "times", at_least=100)
    as_json = seconds(lambda: json.dumps(first.table)) / len(first.table)
    show("With the table written as JSON too", theirs / (ours + as_json), "times", at_least=50)


def memory(project: marigrid.Project) -> None:
    """Traced, the interpreter is slow, so the period is short. It has no bearing on what a design leaves behind."""
    study = project.studies["grid"]
    for step, designs in ((100, "10,000"), (10, "100,000")):
        vary = [*study.vary[:3], study.vary[3].replaced(step=step, high=1900 - step)]
        larger = project.updated({"time.days": 7}).with_study("grid", "sweep", vary=vary)
        tracemalloc.start()
        result = marigrid.run_study(larger, "grid")
        table, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        show(f"{designs} designs: the table", table / 1e6, "MB")
        show(f"{designs} designs: the most held besides", (peak - table) / 1e6, "MB", at_most=20)
        del result


if __name__ == "__main__":
    ouessant = marigrid.load(PROJECT)
    for part in (sizing, grid, memory):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part(ouessant)
    finish()
