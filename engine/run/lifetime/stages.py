"""The plants that stand one after another where equipment is bought later than the start."""

from collections.abc import Iterator
from typing import NamedTuple

from ...components.vessel.checks.limits import Limits
from ...core.problems import CheckError, Problem, error, warning
from ...model.component import Context
from ...model.equipment import Equipment
from ...model.project import Project
from ..preparation import Prepared, prepare


class Stage(NamedTuple):
    years: range
    """Calendar years."""
    absent: tuple[str, ...]
    """The ids of what has not been bought yet."""

    def described(self, project: Project) -> str:
        first, last = self.years[0], self.years[-1]
        when = f"in {first}" if first == last else f"from {first} to {last}"
        lacking = ", ".join(map(project.label, self.absent))
        return f"{when}, without {lacking}" if lacking else f"{when}, with everything bought"


def late_purchases(context: Context) -> dict[str, int]:
    """For what is bought later than the start, the number of years that pass before it is in service."""
    years = {id_: part.first_year(context) for id_, part in context.of_type(Equipment).items()}
    return {id_: year for id_, year in years.items() if year}


def stages_of(context: Context) -> list[Stage]:
    """In order of time. What is bought beyond the project's life is absent from all."""
    late, life, first = late_purchases(context), context.project.economics.years, context.first_year
    starts = sorted({0, *(year for year in late.values() if year < life)})
    return [
        Stage(range(first + start, first + end), tuple(id_ for id_, year in late.items() if year > start))
        for start, end in zip(starts, [*starts[1:], life], strict=True)
    ]


def prepared_without(project: Project, absent: tuple[str, ...]) -> Prepared:
    if not absent:
        return prepare(project)
    try:
        return prepare(project.updated({f"{id_}.enabled": False for id_ in absent}))
    except CheckError as failed:
        prepare(project)  # An error of the whole plant is not the fault of a purchase.
        message = f"leaves a plant that cannot run until then ({failed}) Buy it at the start, or mend that."
        raise CheckError([error("cannot-run-before-purchase", "purchase_year", message, absent[0])]) from None


def late_purchase_problems(context: Context) -> Iterator[Problem]:
    """The simulated period has all the equipment, and so has whatever is worked out from it."""
    for id_, year in late_purchases(context).items():
        is_bought = year < context.project.economics.years
        until = f"until {context.first_year + year}" if is_bought else "for the project's whole life"
        figures = "the design checks and the figures" if context.of_type(Limits) else "the figures"
        message = (
            f"leaves the plant without it {until}, but {figures} of the simulated period count it. To judge the plant"
            " without it, switch it off in a scenario."
        )
        yield warning("counted-before-purchase", "purchase_year", message, id_)
