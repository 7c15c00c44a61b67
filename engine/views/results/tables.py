"""The figures of a result as tables."""

from collections.abc import Mapping

from ...accounting.economics import COST_LABELS, Costs
from ...components.common.site import Site
from ...core.charts import CHANGE, Amount, Cell, Table, ending_in
from ...core.figures import meaning
from ...model.project import Project
from ...network.ledger import INFLOWS, OUTFLOWS
from ...network.primitives import HEAT
from ...run.result import Result
from ..findings.comparing import same_period, scenario_label
from ..findings.evidence import carrier_of
from ..in_units import rating_in_units
from ..wording import with_unit
from .charts import component_costs, discounting_note
from .headlines import change
from .renewables import comparable_figure, renewables_note

_ITEMS = {"from_bus": "Taken from buses", "to_bus": "Given to buses", "released": "Drawn from store"}
_AS_HEAT = "given_as_heat"


def numbers_in(figures: Mapping[str, object]) -> dict[str, float | None]:
    """Leaves out what is no single number."""
    return {key: value for key, value in figures.items() if value is None or isinstance(value, int | float)}


def summary_table(result: Result, baseline: Result | None, project: Project) -> Table:
    return _figures_table("Whole system", result, baseline, project, None)


def component_table(id_: str, result: Result, baseline: Result | None, project: Project) -> Table:
    return _figures_table(component_title(id_, project), result, baseline, project, id_)


def component_title(id_: str, project: Project) -> str:
    component, label = project.components.get(id_), project.label(id_)
    if component is None:
        return label
    kind = component.title if component.title.casefold() != label.casefold() else ""
    return with_unit(label, ", ".join(filter(None, (kind, rating_in_units(component, project.units)))))


def _figures_table(title: str, result: Result, baseline: Result | None, project: Project, id_: str | None) -> Table:
    def figures(of: Result) -> dict[str, float | None]:
        return numbers_in(of.summary if id_ is None else of.components.get(id_, {}))

    if baseline is not None and not (same_period(result, baseline) and figures(baseline)):
        baseline = None
    before = figures(baseline) if baseline else {}
    rows = []
    for key, value in figures(result).items():
        if id_ is None and not (result.summary["load_kwh"] or value or before.get(key)):
            continue
        label, unit = meaning(key, project.economics.currency)
        if id_ is None and key.startswith("genset_") and "main_engine_hours" in result.summary:
            label = label.replace("Genset", "Genset and main engine")
        row: list[Cell] = [label, unit, Amount(value, unit)]
        if baseline:
            earlier = comparable_figure(before, key)
            moved = "" if key == "balance_error_kwh" else change(value, earlier, unit, project.units)
            row += [Amount(earlier, unit), "" if moved == "no change" else moved]
        rows.append(row)
    header = [
        "Figure",
        "Unit",
        "Value",
        *([f"Baseline: {scenario_label(baseline.scenario)}", CHANGE] if baseline else []),
    ]
    note = renewables_note(result) if id_ is None else ""
    return Table(title, header, rows, shares=(0.32, 0.12, 0.16, 0.25, 0.15)[: len(header)], caption=note)


def site_table(result: Result, project: Project) -> Table | None:
    """Side by side, where there are several."""
    sites = {id_: own for id_, own in result.components.items() if isinstance(project.components.get(id_), Site)}
    if len(sites) < 2:
        return None
    rows: list[list[Cell]] = []
    for key in dict.fromkeys(key for own in sites.values() for key in numbers_in(own)):
        label, unit = meaning(key, project.economics.currency)
        rows.append([label, unit, *(Amount(own.get(key), unit) for own in sites.values())])
    note = "A link counts for the site of its first bus. Energy that sites exchange is not priced between them."
    return Table("Sites side by side", ["Figure", "Unit", *map(project.label, sites)], rows, caption=note)


def cost_table(result: Result, project: Project) -> Table:
    costs, currency = component_costs(result), project.economics.currency
    total = Costs(*map(sum, zip(*costs.values(), strict=True)))
    named = [(project.label(id_) if id_ in project.components else "Project costs", own) for id_, own in costs.items()]
    named.append(("Total", total))
    used = [key for key in COST_LABELS if any(cost._asdict()[key] for cost in costs.values())]
    rows: list[list[Cell]] = [
        [name, *(Amount(cost._asdict()[key]) for key in used), Amount(cost.total)] for name, cost in named
    ]
    header = ["Component", *(COST_LABELS[key] for key in used), "Total"]
    note = f"In {currency}. {discounting_note(result)}"
    return Table(
        with_unit("Net present cost", currency), header, rows, tones=ending_in(len(rows), "total"), caption=note
    )


def ledger_table(result: Result, project: Project) -> Table:
    booked: dict[str, dict[str, float]] = {}
    used: dict[str, None] = {}
    for entry in result.ledger:
        item = _AS_HEAT if entry.item == "to_bus" and carrier_of(project, entry.bus) == HEAT else entry.item
        items, used[item] = booked.setdefault(entry.component, {}), None
        items[item] = items.get(item, 0.0) + entry.energy_kwh
    columns = [item for item in dict.fromkeys((*INFLOWS, "to_bus", _AS_HEAT, *OUTFLOWS, *used)) if item in used]
    rows: list[list[Cell]] = [
        [project.label(id_), *(Amount(items.get(item)) for item in columns)] for id_, items in booked.items()
    ]
    header = ["Component", *(_ITEMS.get(item, item.replace("_", " ").capitalize()) for item in columns)]
    inflows = [name.lower() for name, item in zip(header[1:], columns, strict=True) if item in INFLOWS]
    note = f"In kWh. In each row, what comes in ({', '.join(inflows)}) equals the rest."
    if _AS_HEAT in used:
        note += " What an engine supplies is its electricity and its recovered heat together."
    if "unserved" in used:
        note += " Unserved load stands outside the balance."
    return Table("Energy ledger (kWh)", header, rows, caption=note)
