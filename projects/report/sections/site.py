"""A site's renewable resource and its load."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ....engine.components.common.weather import Weather
from ....engine.core.arrays import Floats
from ....engine.core.charts import Amount, Axis, Cell, Line, Plot, Table, Tint
from ....engine.core.time_axis import DAY_S, HOUR_S, TimeAxis
from ....engine.model.capabilities import Can
from ....engine.network.primitives import POWER
from ....engine.views.devices import device_charts, has_view
from ....engine.views.findings.evidence import carrier_of
from ....engine.views.in_units import rating_in_units
from ....engine.views.periods import MONTH, edges_of, means, reduced
from ....engine.views.results.charts import calendar_period
from ...in_effect import has_effect
from ..blocks import Block, Paragraph
from ..proposal.basis import origin_of
from ..subject import Section, Subject

_MOST_ROWS = 12
_QUANTITIES = {
    "ghi": ("Sunshine", "kWh/m²/day", 24 / 1000),
    "wind_speed": ("Wind", "m/s", 1.0),
    "air_temperature": ("Air", "°C", 1.0),
}
"""With the factor from the series' mean."""


def _resource(subject: Subject) -> Iterator[Block]:
    named, traces, text = subject.named, subject.result.traces, subject.project.units.text
    available = {
        channel.component: traces[channel.key]
        for channel in traces.channels
        if channel.role == "available" and named.components[channel.component].can(Can.HARVEST)
    }
    if not available:
        return
    axis, figures = traces.axis, subject.result.components
    total_kwh = axis.step_h * sum(float(values.sum()) for values in available.values())
    curtailed_kwh = sum(figures[id_].get("curtailed_kwh", 0.0) for id_ in available)
    sites = {id_: part for id_, part in named.components.items() if part.enabled and part.can(Can.DESCRIBE_RESOURCE)}
    origins = " ".join(f"{named.label(id_)}: {origin_of(part)}." for id_, part in sites.items())
    yield Paragraph(
        f"The renewable sources can give {text(total_kwh, 'kWh')} in the period, of which"
        f" {text(curtailed_kwh, 'kWh')} is curtailed. {origins}".strip()
    )
    rows: list[list[Cell]] = [
        [
            named.label(id_),
            rating_in_units(named.components[id_], named.units),
            Amount(axis.step_h * float(values.sum())),
            Amount(figures[id_].get("curtailed_kwh")),
            Amount(figures[id_].get("capacity_factor"), "%"),
        ]
        for id_, values in available.items()
    ]
    header = ["Source", "Size", "Available (kWh)", "Curtailed (kWh)", "Capacity factor (%)"]
    yield _at_most(Table("Yield", header, rows), subject)
    for id_, part in sites.items():
        if isinstance(part, Weather):
            yield from _climate(subject, id_, part)
        elif has_view(part):
            charts = device_charts(named, id_, subject.result)
            yield from (replace(chart, owner=id_) for chart in islice(charts, None if subject.in_detail else 1))
    period = calendar_period(axis)
    edges = edges_of(axis, period)
    if period == MONTH:
        bars = [
            Line(
                named.label(id_),
                np.arange(len(edges) - 1),
                reduced(values, edges) * axis.step_h,
                "bars",
                colour=Tint(id_),
                stacked=True,
            )
            for id_, values in available.items()
        ]
        yield Plot("Renewable energy available", Axis("Month", categories=_months(axis)), Axis("Energy", "kWh"), bars)


def _months(axis: TimeAxis) -> list[str]:
    starts = [axis.moment(step) for step in edges_of(axis, MONTH)[:-1]]
    return [f"{start:%b}" if len(starts) <= 12 else f"{start:%b %Y}" for start in starts]


def _climate(subject: Subject, id_: str, weather: Weather) -> Iterator[Table]:
    """Of the first twelve months."""
    axis = subject.result.traces.axis.with_step(HOUR_S)
    edges, rows = edges_of(axis, MONTH)[:13], list[list[Cell]]()
    used = [quantity for quantity in _QUANTITIES if weather.has(quantity) and has_effect(subject.named, id_, quantity)]
    for quantity, (label, unit, factor) in _QUANTITIES.items():
        if quantity in used:
            to, values = subject.project.units.plain(unit), factor * weather.on(quantity, axis)
            numbers = [to.shown(float(mean)) for mean in (*means(values, edges), values[: edges[-1]].mean())]
            rows.append([f"{label}, {to.unit}", *(Amount(number, text=f"{number:.1f}") for number in numbers)])
    months = [f"{axis.moment(step):%b}" for step in edges[:-1]]
    remarks = {
        "ghi": "Sunshine is on a horizontal plane.",
        "wind_speed": f"Wind is at {subject.project.units.text(weather.wind_height_m, 'm')} above the ground.",
    }
    caption = " ".join(text for quantity, text in remarks.items() if quantity in used)
    if rows:
        title = f"Monthly means at {subject.named.label(id_)}, {weather.rating()}"
        yield Table(title, ["", *months, "Mean"], rows, caption=caption, shares=(3.4, *[1.0] * len(months), 1.15))


def _load(subject: Subject) -> Iterator[Block]:
    named, traces, text = subject.named, subject.result.traces, subject.project.units.text
    demands = {
        channel.component: traces[channel.key]
        for channel in traces.channels
        if channel.role in ("demand", "used") and named.components[channel.component].can(Can.CONSUME)
        if carrier_of(named, channel.bus) in POWER
    }
    if subject.is_vessel or not any(values.any() for values in demands.values()):
        return
    axis, total = traces.axis, np.sum(list(demands.values()), axis=0)
    peak = axis.moment(int(total.argmax()))
    yield Paragraph(
        f"The demand is {text(total.sum() * axis.step_h, 'kWh')} in the period: {text(total.mean(), 'kW')} on average,"
        f" and {text(total.max(), 'kW')} at its peak, first on {peak.day} {peak:%B at %H:%M}."
    )
    rows: list[list[Cell]] = [
        [
            named.label(id_),
            origin_of(named.components[id_]).capitalize()[:1] + origin_of(named.components[id_])[1:],
            *map(Amount, (float(values.sum()) * axis.step_h, float(values.mean()), float(values.max()))),
            Amount(float(values.mean() / values.max()) if values.any() else None, "%"),
        ]
        for id_, values in sorted(demands.items(), key=lambda item: -item[1].sum())
    ]
    yield _at_most(
        Table("Loads", ["Load", "From", "Energy (kWh)", "Mean (kW)", "Peak (kW)", "Load factor (%)"], rows), subject
    )
    if axis.hours >= 48:
        yield _average_day(total, axis)


def _average_day(load_kw: Floats, axis: TimeAxis) -> Plot:
    hour = axis.clock_s() % DAY_S // HOUR_S
    by_hour = [load_kw[hour == at] for at in range(24)]
    mean, lowest, highest = (np.array([how(values) for values in by_hour]) for how in (np.mean, np.min, np.max))
    edges = np.arange(25)
    lines = [Line("Mean", edges, mean, "steps", colour=0)]
    if (highest > lowest).any():
        lines.insert(0, Line("Lowest to highest", edges, highest, "band", colour=0, base=lowest))
    x_axis = Axis("Time of day", limits=(0, 24), time_of_day=True)
    return Plot("The load through the day", x_axis, Axis("Load", "kW", limits=(0, None)), lines, wide=True)


def _at_most(table: Table, subject: Subject) -> Table:
    if subject.in_detail or len(table.body) <= _MOST_ROWS:
        return table
    return replace(table, body=table.body[:_MOST_ROWS], caption=f"The first {_MOST_ROWS} of {len(table.body)}.")


SECTIONS = (
    Section("resource", "Resource", _resource, "Sun, wind and sea at the site, and what each source makes of them."),
    Section("load", "Load", _load, "Each load's energy and peak, and the shape of the day."),
)
