"""Voltages, currents and fault levels as notes on the diagram: at one step, or each at its worst."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ...circuit.circuit import Circuit
from ...circuit.load_flow import solve
from ...circuit.margins import rated_feeds, voltage_margin_pu
from ...circuit.survey import Loading, branch_loading, feed_loading
from ...components.electrical.circuit_data.assembly import circuit_of
from ...core.figures import formatted
from ...core.overlay import Note, Overlay
from ...model.project import Project
from ...model.studies.load_flow import LoadFlow
from ...run.context import ProjectContext
from ...run.result import Result
from ...studies.circuit_rows import moment
from ...studies.load_flow import BUS, MOTOR_START
from . import of_a_run
from .cells import Row, clock
from .load_flow import cable_fails
from .short_circuit import exceeds, greatest, least_of, rows_by_bus, shares_of

_OVERLOADED = 1 + 1e-6


class CircuitOverlays:
    """Of one run. It keeps what it has worked out, so that following the cursor is quick.

    `project` gives the names and the studies' settings. A `step` of `None` asks for the worst.
    """

    def __init__(self, project: Project, result: Result) -> None:
        self.project, self.result = project, result

    @cached_property
    def _circuit(self) -> Circuit:
        return circuit_of(ProjectContext(self.result.project), self.result.traces)

    def voltages(self, step: int | None) -> Overlay:
        if step is None:
            return self._worst_voltages()
        circuit, when = self._circuit, clock(moment(self._circuit, step))
        solution = solve(circuit, [step], share_by_rating=of_a_run.settings(self.project, LoadFlow).shares_by_rating)
        if not solution.converged[0]:
            return Overlay(f"No solution at {when}", dict.fromkeys(circuit.buses, Note("no solution", "bad")))
        notes = {}
        for (id_, bus), voltage in zip(circuit.buses.items(), np.abs(solution.voltage_pu[:, 0]).tolist(), strict=True):
            outside = voltage_margin_pu(bus, voltage, voltage) < 0
            detail = (
                f"{formatted(voltage * bus.voltage_v)} V; limits {bus.min_voltage_pu:g} to {bus.max_voltage_pu:g} pu"
            )
            notes[id_] = (
                Note(f"{voltage:.3f} pu", "bad" if outside else "", (detail,)) if voltage else Note("dead", "off")
            )
        line_up = circuit.line_ups[circuit.line_up_at[step]]
        branches, feeds = branch_loading(circuit, solution), feed_loading(circuit, solution, np.array([step]))
        for number, id_ in enumerate(circuit.branches):
            notes[id_] = _loading_note(branches, number) if line_up.closed[number] else Note("open", "off")
        # A converter between two buses shows the side that it feeds.
        for number in np.argsort(solution.feed_kva[:, 0].real).tolist():
            note = _loading_note(feeds, number, is_rated=number in rated_feeds(circuit))
            notes[circuit.feeds[number].owner] = note if line_up.online[number] else Note("off", "off")
        return Overlay(f"At {when}", notes)

    def fault_levels(self, step: int | None) -> Overlay:
        table = of_a_run.short_circuit(self.project, self.result).table
        if step is None:
            notes = {bus: self._fault_note(rows) for bus, rows in rows_by_bus(table).items()}
            return Overlay("Greatest faults", notes)
        circuit = self._circuit
        number = circuit.line_up_at[step]
        first_at = moment(circuit, np.argmax(circuit.line_up_at == number))
        notes = dict.fromkeys(circuit.buses, Note("dead", "off"))
        rows = {row["bus"]: row for row in table if row["first_at"] == first_at}
        notes |= {bus: self._fault_note([row]) for bus, row in rows.items()}
        closed, online = circuit.line_ups[number]
        notes |= {id_: Note("open", "off") for id_, state in zip(circuit.branches, closed, strict=True) if not state}
        fed = [(feed.owner, feed.supply.bus) for feed in circuit.feeds]
        notes |= {owner: Note("off", "off") for (owner, _), count in zip(fed, online, strict=True) if not count}
        for owner, bus in [*fed, *((owner, motor.bus) for owner, motor in circuit.motors)]:
            if bus in rows and (share_ka := shares_of(rows[bus]).get(owner)):
                notes[owner] = Note(f"{formatted(share_ka)} kA", "", (f"Into a fault at {self.project.label(bus)}",))
        return Overlay(f"At {clock(moment(circuit, step))}", notes)

    def _worst_voltages(self) -> Overlay:
        found, notes = of_a_run.load_flow(self.project, self.result), {}
        for row in sorted(found.table, key=lambda row: row.get("loading_fraction") or 0.0):
            if row["element"] == BUS:
                notes[row["bus"]] = _voltage_note(row, found.summary["unconverged_steps"])
            elif row["element"] != MOTOR_START and row["worst_current_a"] is not None:
                detail = [f"{formatted(row['apparent_kva'])} kVA on {clock(row['worst_at'])}"]
                if row.get("cable_drop_fraction") is not None:
                    detail.append(f"Drop {row['cable_drop_fraction']:.1%}; smallest cable {row['smallest_cable']}")
                text = _loading_text(row["worst_current_a"], row["loading_fraction"])
                if cable_fails(row) and not row["outside_limits_hours"]:
                    detail.insert(0, text)
                    text = f"{100 * row['cable_drop_fraction']:.1f} % drop"
                notes[row["component"]] = Note(text, "bad" if cable_fails(row) else "", tuple(detail))
        failed = found.summary["unconverged_steps"]
        return Overlay(f"No solution in {failed:,} steps" if failed else "Each at its worst", notes)

    def _fault_note(self, rows: Sequence[Row]) -> Note:
        text = f"{formatted(greatest(rows)['initial_ka'])} kA"
        return Note(text, "bad" if any(map(exceeds, rows)) else "", tuple(self._fault_lines(rows)))

    def _fault_lines(self, rows: Sequence[Row]) -> Iterator[str]:
        worst = greatest(rows)
        yield worst["line_up"]
        yield f"Peak {formatted(worst['peak_ka'])} kA; breaking {formatted(worst['breaking_ka'])} kA"
        yield f"Minimum initial current {formatted(least_of(rows, 'least_initial_ka'))} kA"
        for name in ("breaking", "making"):
            if (margin := least_of(rows, f"{name}_margin_ka")) is not None:
                yield f"Margin to the {name} capacity: {formatted(margin)} kA"
        for id_, share_ka in shares_of(worst).items():
            yield f"From {self.project.label(id_)}: {formatted(share_ka)} kA"


def _voltage_note(row: Row, unconverged_steps: int) -> Note:
    lowest, highest = row["lowest_voltage_pu"], row["highest_voltage_pu"]
    if lowest is None:
        return Note("no solution", "bad") if unconverged_steps else Note("dead", "off")
    detail = (
        f"Lowest {lowest:.3f} pu on {clock(row['lowest_at'])}",
        f"Highest {highest:.3f} pu on {clock(row['highest_at'])}",
    )
    text = f"{lowest:.2f}–{highest:.2f}"
    if row["outside_limits_hours"] or f"{lowest:.2f}" == f"{highest:.2f}":
        is_too_high = highest - row["max_voltage_pu"] > max(row["min_voltage_pu"] - lowest, 0)
        text = f"{highest if is_too_high else lowest:.3f} pu"
    return Note(text, "bad" if row["outside_limits_hours"] or unconverged_steps else "", detail)


def _loading_text(current_a: float, fraction: float | None) -> str:
    text = f"{formatted(round(current_a, 1))} A"
    return text if fraction is None else f"{text} · {100 * fraction:.0f} %"


def _loading_note(loading: Loading, row: int, *, is_rated: bool = True) -> Note:
    current_a, kva, fraction, factor = (float(values[row, 0]) for values in loading)
    detail = (f"{formatted(kva)} kVA at a power factor of {factor:.2f}",) if kva > 1e-3 else ()
    is_over = is_rated and fraction > _OVERLOADED
    return Note(_loading_text(current_a, fraction if is_rated else None), "bad" if is_over else "", detail)
