"""How the plant runs in each year of its life, from as few further runs as that takes."""

import math
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import replace
from itertools import groupby
from typing import cast

from ...accounting.economics import HOURS_A_YEAR, CostBasis, replacement_times
from ...accounting.years import Running, Year, interpolated, years_to_simulate
from ...billing.bill import add_bills
from ...core.work import current_cancel
from ...model.capabilities import Can
from ...model.equipment import Equipment
from ...model.project import Project
from ...network.ledger import STATES, close_books
from ...network.primitives import Primitive, Sink, Source, Store
from ..dispatching import dispatched
from ..summary import energy_summary
from ..tally import Tally, tally
from .deliveries import deliveries
from .stages import late_purchases, prepared_without

_SHORTEST_YEAR_H = 300 * 24
_NO_COSTS = CostBasis()


def years_of_life(run: Tally) -> list[Year]:
    """One for each year of the project.

    The life falls into stages, which end where something is bought, or renewed after it has degraded. Within a stage
    a few years are simulated, with the loads grown and the sources degraded, and the others are interpolated.
    """
    context, economics = run.context, run.context.project.economics
    own = years_of_run(run)
    last = len(own) - 1
    starts = late_purchases(context) if economics.enabled else {}
    ages = _ages(run, starts) if economics.enabled else {}
    if not starts and not ages:
        return own[: economics.years] + [own[last]._replace(simulated=False)] * (economics.years - len(own))

    runs: dict[tuple[object, ...], list[Year]] = {((), ()): own}

    def absent(year: int) -> tuple[str, ...]:
        return tuple(id_ for id_, first in starts.items() if year < first)

    def simulated(year: int) -> Year:
        # A run of several years has applied its own share of the change already, except to stores.
        like = min(year, last)
        applied = {id_: 0 if context.components[id_].can(Can.STORE_POWER) else like for id_ in ages}
        lags = ((id_, by_year[year] - applied[id_]) for id_, by_year in ages.items() if id_ not in absent(year))
        factors = tuple((id_, (1 + context.components[id_].yearly_change()) ** lag) for id_, lag in lags if lag)
        if (absent(year), factors) not in runs:
            runs[absent(year), factors] = years_of_run(_run_again(run, absent(year), dict(factors)))
        return runs[absent(year), factors][like]

    def stage(year: int) -> object:
        born = [year - by_year[year] for id_, by_year in ages.items() if id_ not in absent(year)]
        return absent(year), born, min(year, last)

    life: list[Year] = []
    for _, group in groupby(range(economics.years), stage):
        years = list(group)
        if any(id_ not in absent(years[0]) for id_ in ages):
            life += interpolated({year: simulated(year) for year in years_to_simulate(years[0], years[-1])})
        else:
            first = simulated(years[0])
            life += [first, *[first._replace(simulated=False)] * (len(years) - 1)]
    return life


def years_of_run(run: Tally) -> list[Year]:
    """A run of under two years counts as one."""
    if run.dispatch.year_ends:
        return list(_years_of_long_run(run))
    per_year = run.context.per_year
    running = {
        id_: Running(costs.upkeep_per_year, costs.energy_per_year, 1 / costs.life_years)
        for id_, account in run.accounts.items()
        if (costs := account.costs) is not None
    }
    totals = {key: kwh * per_year for key, kwh in deliveries(run.network, run.books, run.summary).items()}
    return [Year(run.components, per_year, running, totals)]


def _years_of_long_run(run: Tally) -> Iterator[Year]:
    """States, such as an age, stay as they are at the year's end. Equipment wears at its mean rate over the run."""
    network, dispatch = run.network, run.dispatch
    before: Mapping[str, Mapping[str, float]] = {}
    delivered_before: Mapping[str, float] = {}
    steps_before = 0
    for steps, designs in [*dispatch.year_ends, (network.axis.steps, dispatch.designs)]:
        hours = (steps - steps_before) * network.axis.step_h
        if hours < _SHORTEST_YEAR_H:
            return
        books = close_books(network, designs, dispatch.start_levels_kwh, run.design)
        add_bills(books.figures, run.bills, steps)
        exported = sum(figures.get("export_kwh", 0.0) for figures in books.figures.values())
        delivered = deliveries(network, books, energy_summary(network, books, {"export_kwh": exported}))
        context = copy(run.context)
        context.per_year = HOURS_A_YEAR / hours
        figures, running = {}, {}
        for id_, so_far in books.figures.items():
            earlier = before.get(id_, {})
            own = {key: value if key in STATES else value - earlier.get(key, 0.0) for key, value in so_far.items()}
            account = context.components[id_].account(own, context)
            figures[id_] = {**own, **account.figures}
            if (whole := run.accounts[id_].costs) is not None:
                costs = account.costs or _NO_COSTS
                running[id_] = Running(costs.upkeep_per_year, costs.energy_per_year, 1 / whole.life_years)
        totals = {key: (kwh - delivered_before.get(key, 0.0)) * context.per_year for key, kwh in delivered.items()}
        yield Year(figures, context.per_year, running, totals)
        before, delivered_before, steps_before = books.figures, delivered, steps


def _ages(run: Tally, starts: Mapping[str, int]) -> dict[str, list[int]]:
    """Of what grows or degrades: for how many years it has done so, in each year of the project."""
    context, years, ages = run.context, run.context.project.economics.years, {}
    for id_, part in context.components.items():
        if not part.yearly_change():
            continue
        new_in = [starts.get(id_, 0)]
        costs = run.accounts[id_].costs if id_ in run.accounts else None
        if isinstance(part, Equipment) and costs is not None:
            wear = [1 / costs.life_years] * years
            new_in += [math.floor(time + 0.5) for time in replacement_times(wear, part.service(wear, context))[0]]
        ages[id_] = [year - max((new for new in new_in if new <= year), default=year) for year in range(years)]
    return ages


def _run_again(run: Tally, absent: tuple[str, ...], factors: Mapping[str, float]) -> Tally:
    context, network = run.context, run.network
    if absent:
        # In a batch, the context has this design's components and the project has the base's.
        project = cast(Project, context.project)
        project = replace(project, components={**project.components, **context.components})
        context, network, _ = prepared_without(project, absent)
    network = replace(network, parts=[(id_, _scaled(part, factors.get(id_, 1.0))) for id_, part in network.parts])
    dispatch, traces = dispatched(context, network, current_cancel())
    return tally(context, network, dispatch, 0, traces)


def _scaled(part: Primitive, factor: float) -> Primitive:
    if factor != 1 and isinstance(part, Source | Sink):
        return replace(part, power_kw=part.power_kw * factor)
    if factor != 1 and isinstance(part, Store):
        return replace(
            part,
            capacity_kwh=part.capacity_kwh * factor,
            floor_kwh=part.floor_kwh * factor,
            ceiling_kwh=part.ceiling_kwh * factor,
            initial_kwh=part.initial_kwh * factor,
            kept_kwh=part.kept_kwh * factor,
            taper_from_kwh=part.taper_from_kwh * factor,
        )
    return part
