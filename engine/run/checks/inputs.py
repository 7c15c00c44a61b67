"""Checks on the fields of a project, before any series is prepared."""

from collections.abc import Container, Iterator
from functools import cache
from math import gcd

import numpy as np

from ...climate.align import align, alignment_notes
from ...components.common.bus import CARRIER_LABELS
from ...components.common.weather import Weather
from ...core.cache import cached
from ...core.declaration import Declared, Rows
from ...core.errors import InputError, unknown_name
from ...core.fields import BusReference, Field, Mode, Modes, Reference, TimeSeries
from ...core.problems import Problem, error, warning
from ...core.series import Series
from ...core.time_axis import HOUR_S, TimeAxis
from ...model.component import Context
from .bookkeeping import bookkeeping_problems, merged_notes

MOST_VALUES = 600_000_000
"""In the series of one result: 4.8 GB."""
MOST_COMPONENTS = 500
_SERIES_A_COMPONENT = 4
_CURRENCY_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "円": "¥"}


def input_problems(context: Context, only: Container[str] | None = None) -> list[Problem]:
    """With `only`, other components' own checks, which may be slow, are left out."""
    oversize = list(_run_too_large(context))
    if oversize:
        return oversize
    problems = [problem._replace(component="calendar") for problem in _calendar_problems(context)]
    calendar_is_sound = not any(problem.severity == "error" for problem in problems)
    management = context.project.power_management
    for problem in (*management.problems(), *_field_problems(management, context)):
        problems.append(problem._replace(component="power_management"))
    for id_, component in context.components.items():
        found = list(_field_problems(component, context))
        if misconnected := component.connection_problem(context.carriers):
            found.append(misconnected)
        # A component's own checks may follow its references.
        if (
            calendar_is_sound
            and (only is None or id_ in only)
            and not any(problem.severity == "error" for problem in found)
        ):
            found += component.problems(context)
        problems += [problem._replace(component=problem.component or id_) for problem in found]
    return merged_notes([*dict.fromkeys(problems), *bookkeeping_problems(context.project)], context.project)


def _run_too_large(context: Context) -> Iterator[Problem]:
    if len(context.components) > MOST_COMPONENTS:
        message = f"The project has {len(context.components):,} components in use, and the limit is {MOST_COMPONENTS}."
        yield error("too-many-components", "", f"{message} Merge those that are alike.")
    equipment = len(context.components) - len(context.carriers) - len(context.of_type(Weather))
    values = context.axis.steps * max(equipment, 1) * _SERIES_A_COMPONENT
    if values > MOST_VALUES:
        message = (
            f"{context.axis.steps:,} steps of {equipment} components would take about {values * 8e-9:.0f} GB, and the"
            f" limit is {MOST_VALUES * 8e-9:.1f} GB. Take a longer step or fewer days."
        )
        yield error("run-too-large", "step_s", message, "time")


def _calendar_problems(context: Context) -> Iterator[Problem]:
    calendar = context.calendar
    if not calendar.modes:
        yield error("no-modes", "modes", "needs at least one operating mode.")
    yield from _field_problems(calendar, context)
    edges_s = [round(hour * HOUR_S) for entry in calendar.entries for hour in (entry.from_h, entry.to_h)]
    if any(edge_s % context.axis.step_s for edge_s in edges_s):
        message = (
            "an entry starts or ends within a step, so its loads and supplies are averaged over that step."
            f" A step of {gcd(HOUR_S, *edges_s)} s keeps them apart."
        )
        yield warning("mode-changes-within-step", "entries", message)


@cache
def _outward_fields(declaration: type[Declared]) -> list[tuple[str, Field]]:
    """The fields whose values must agree with something else in the project."""
    return [
        (name, field)
        for name, field in declaration.fields().items()
        if isinstance(field, Reference | Mode | Modes | TimeSeries)
        or (isinstance(field, Rows) and _outward_fields(field.row))
    ]


def _field_problems(declared: Declared, context: Context) -> Iterator[Problem]:
    for name, field in _outward_fields(type(declared)):
        value = getattr(declared, name)
        is_needed = isinstance(field, Reference) and field.required
        if not (value or is_needed) or (field.when and not declared.is_active(name)):
            continue
        if isinstance(field, Reference):
            yield from _reference_problems(name, field, value, context)
        elif isinstance(field, TimeSeries):
            yield from _series_problems(name, value, context.axis, field.weekly, field.signed)
            yield from _currency_problems(name, value, context.project.economics.currency)
        elif isinstance(field, Rows):
            for position, row in enumerate(value, start=1):
                for problem in _field_problems(row, context):
                    yield problem._replace(field=name, message=f"row {position}, {problem.field}: {problem.message}")
        else:
            for mode in [value] if isinstance(field, Mode) else value:
                if mode not in context.calendar.modes:
                    yield error("unknown-mode", name, unknown_name("operating mode", mode, context.calendar.modes))


def _reference_problems(name: str, field: Reference, target: str, context: Context) -> Iterator[Problem]:
    component = context.components.get(target)
    if not target:
        yield error("not-connected", name, f"is not connected. Choose a {field.kind}.")
    elif component is None or not component.suits(field):
        known = [id_ for id_, other in context.components.items() if other.suits(field)]
        yield error("unknown-reference", name, unknown_name(f"{field.kind} in use with the id", target, known))
    elif isinstance(field, BusReference) and context.carriers[target] not in field.carriers:
        wanted = " or ".join(CARRIER_LABELS[carrier] for carrier in field.carriers)
        found = CARRIER_LABELS[context.carriers[target]]
        yield error("wrong-carrier", name, f"needs a bus that carries {wanted}, and '{target}' carries {found}.")


def _currency_problems(name: str, series: Series, currency: str) -> Iterator[Problem]:
    stated = str(series.origin.get("currency", ""))
    if stated and _CURRENCY_SIGNS.get(stated, stated) != _CURRENCY_SIGNS.get(currency.upper(), currency.upper()):
        message = f"is in {stated} and the project in {currency}, and nothing is converted. Set economics.currency."
        yield warning("other-currency", name, message)


@cached
def _series_problems(name: str, series: Series, axis: TimeAxis, weekly: bool, signed: bool) -> tuple[Problem, ...]:
    # Coverage does not depend on the step, and a year of seconds is costly.
    coarse = axis.with_step(max(axis.step_s, 900))
    try:
        align(series, coarse, keep_weekdays=weekly)
    except InputError as refused:
        return (error("series-does-not-cover-period", name, str(refused)),)
    problems = [
        warning("series-adjusted", name, note) for note in alignment_notes(series, coarse, keep_weekdays=weekly)
    ]
    if signed or series.unit in ("degC", "/kWh") or np.fmin.reduce(series.values) >= 0:
        return tuple(problems)
    below, above = (np.abs(series.values[side]).sum() for side in (series.values < 0, series.values > 0))
    if below > 0.001 * above:
        share = f"{below / (below + above):.1%} of its magnitude"
        if below > 0.05 * above:
            message = f"is negative for {share}. Give consumption and generation as separate, positive series."
            problems.append(error("negative-series", name, message))
        else:
            problems.append(warning("negative-series", name, f"has negative values ({share}), which count as zero."))
    return tuple(problems)
