"""Compile Marigrid's kernels by running the examples, so that a user's first result need not wait for the compiler.

python packaging/precompile.py [--scenarios]        `start.py` and `build.py` do this for you
"""

import sys
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn


def precompile(with_scenarios: bool) -> None:
    import marigrid
    from marigrid.engine.run.simulation import warm_up
    from marigrid.projects.examples import examples

    console, count = Console(stderr=True), 2 + len(examples())
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "{task.description}")
    with Progress(*columns, console=console, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=count)

        def begin(number: int, what: str) -> None:
            bar.update(task, completed=number, description=what)
            if not console.is_terminal:
                console.print(f"{number + 1} of {count}: {what}")

        begin(0, "the dispatch engine, which takes longest")
        warm_up()
        for number, name in enumerate(examples(), 1):
            begin(number, f"the models of {name}")
            project = marigrid.load(name)
            for scenario in (None, *(project.scenarios if with_scenarios else ())):
                marigrid.simulate(project, scenario)
        begin(count - 1, "the models that no example uses")
        marigrid.simulate(marigrid.load(Path(__file__).with_name("every-library.toml")))
        bar.update(task, advance=1, description="done")


if __name__ == "__main__":
    precompile("--scenarios" in sys.argv)
