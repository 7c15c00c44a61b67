"""Scenarios side by side and overlaid."""

from collections.abc import Mapping

import numpy as np

from ...core.arrays import Floats
from ...core.charts import Amount, Axis, Cell, Line, Plot, Table
from ...core.figures import meaning
from ...model.project import Project
from ...network.traces import Channel
from ...run.result import Result
from ..findings.comparing import fuel_measure, like_for_like, same_period, scenario_label
from .renewables import OF_ALL_POWER, OF_LOAD, comparable_figure, renewables_note
from .tables import numbers_in
from .timelines import ALL_POWER, Layer, Panel, buses_in, channel_label, channel_values, quantities, role_total

Outcomes = Mapping[str | None, Result | str]
"""By scenario, `None` being the project as it is: a result, or why there is none."""

_TOTALS = {
    "fuel": ("Fuel", "kg/h"),
    "export": ("Export", "kW"),
    "level": ("Stored energy", "kWh"),
    "unserved": ("Unserved load", "kW"),
    "curtailed": ("Curtailed", "kW"),
    "served": ("Load served", "kW"),
}
"""Those in which scenarios are likeliest to differ come first."""
_NOISE = 1e-9
_FIRST = ("fuel_kg", "co2_kg", "checks_failed", OF_ALL_POWER, OF_LOAD, "unserved_kwh", "lcoe", "npc", "capital_cost")
_FIRST_WITHOUT_LOAD = ("export_kwh", "hydrogen_kg", "lcoe", "npc", "capital_cost")


def results_in(outcomes: Outcomes) -> dict[str | None, Result]:
    return {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Result)}


def compared_keys(outcomes: Outcomes) -> list[str]:
    """The summary's figures that are not zero in every scenario, the main ones first."""
    summaries = [numbers_in(result.summary) for result in results_in(outcomes).values()]
    found = [key for summary in summaries for key, value in summary.items() if abs(value or 0) > _NOISE]
    has_load = any((summary["load_kwh"] or 0) - (summary.get("auxiliary_kwh") or 0) > 1e-3 for summary in summaries)
    # The renewable fraction is that of the load, and would read 0 % for a plant that only exports.
    left_out = ("balance_error_kwh", "" if has_load else OF_LOAD)
    found += ["unserved_kwh"] * has_load
    first: tuple[str, ...] = _FIRST if has_load else _FIRST_WITHOUT_LOAD
    if fuel_measure(*results_in(outcomes).values())[0] != "fuel_kg":
        first = ("fuel_energy_kwh", "well_to_wake_co2e_kg", *(key for key in first if key not in ("fuel_kg", "co2_kg")))
    keys = dict.fromkeys((*first, *found))
    return [key for key in keys if key in found and key not in left_out]


def comparison_table(outcomes: Outcomes, project: Project) -> Table:
    results = results_in(outcomes)
    rows: list[list[Cell]] = []
    for key in compared_keys(outcomes):
        label, unit = meaning(key, project.economics.currency)
        rows.append([label, unit, *(Amount(comparable_figure(one.summary, key), unit) for one in results.values())])
    baseline = results.get(project.baseline)
    measure, _ = fuel_measure(*results.values())
    if baseline is not None and (before := baseline.summary.get(measure)):
        saved = (
            1 - one.summary.get(measure, 0.0) / before if same_period(one, baseline) else None
            for one in results.values()
        )
        rows.insert(
            0,
            [
                "Fuel saved" if measure == "fuel_kg" else "Fuel saved, by energy",
                "%",
                *(Amount(share, "%") for share in saved),
            ],
        )
    names = [scenario_label(name) + (" (baseline)" if name == project.baseline else "") for name in results]
    note = f"{comparison_note(outcomes)} {renewables_note(*results.values())}".strip()
    return Table("Scenarios side by side", ["Figure", "Unit", *names], rows, caption=note)


def comparison_note(outcomes: Outcomes) -> str:
    notes = [f"{scenario_label(name)} cannot be run: {why}" for name, why in outcomes.items() if isinstance(why, str)]
    results = list(results_in(outcomes).values())
    if not all(same_period(result, results[0]) for result in results):
        notes.append("The scenarios cover periods of different length, so their totals cannot be compared.")
    elif not all(like_for_like(result, results[0]) for result in results):
        notes.append("The scenarios do not all serve the same load: weigh a saving against what is left unserved.")
    return " ".join(notes)


def comparison_bars(outcomes: Outcomes, key: str, project: Project) -> Plot:
    figures = {name: comparable_figure(result.summary, key) for name, result in results_in(outcomes).items()}
    results = {name: value for name, value in figures.items() if value is not None}
    label, unit = meaning(key, project.economics.currency)
    values = np.array([Amount(value, unit).in_unit for value in results.values()], dtype=np.float64)
    bars = Line("", np.arange(len(results)), values, "bars", stacked=True)
    x_axis = Axis("Scenario", categories=[scenario_label(name) for name in results])
    return Plot(f"{label} by scenario", x_axis, Axis(label, unit), [bars], horizontal=True, wide=True)


def overlay_choices(outcomes: Outcomes, project: Project) -> dict[str, str]:
    """Totals by role, then every series by its key, with their labels."""
    results = results_in(outcomes).values()
    channels = [channel for result in results for channel in quantities(result.traces)]
    roles = {
        channel.role for result in results for channel in result.traces.channels if _adds_to_total(channel, result)
    }
    totals = {role: f"{label}, total" for role, (label, _) in _TOTALS.items() if role in roles}
    return totals | {channel.key: channel_label(channel, project) for channel in channels}


def _adds_to_total(channel: Channel, result: Result) -> bool:
    if channel.role not in _TOTALS:
        return False
    buses = _buses_of_total(channel.role, result)
    return (buses is None or channel.bus in buses) and bool(result.traces[channel.key].any())


def _buses_of_total(role: str, result: Result) -> set[str] | None:
    return None if role in ("fuel", "level") else buses_in(ALL_POWER, result.traces, result.project)


def overlay_panel(outcomes: Outcomes, choice: str, project: Project) -> Panel:
    """One line for each scenario that has the series."""
    title, unit = _TOTALS.get(choice, ("", ""))
    layers = []
    for number, (name, result) in enumerate(outcomes.items()):
        if isinstance(result, str):
            continue
        traces = result.traces
        values: Floats | None = None
        if choice in _TOTALS:
            values = role_total(traces, choice, _buses_of_total(choice, result))
            values = np.zeros(traces.steps_done) if values is None else values
        for channel in traces.channels:
            if channel.key == choice:
                title, (values, unit) = channel_label(channel, project), channel_values(channel, traces)
        if values is not None:
            layers.append(Layer(scenario_label(name), number, "steps", traces.axis, values))
    return Panel(title, unit, layers)
