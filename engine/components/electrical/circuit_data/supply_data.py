"""The electrical data of generators, grids, inverters and batteries."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import numpy as np

from ....circuit.elements import Busbar, Cells, Element, Generator, Infeed, Inverter
from ....core.fields import Flag
from ....core.problems import Problem, error
from ....model.component import Component, Context
from ....network.primitives import AC, DC, ELECTRIC, Link, Primitive, Source, Store
from .bus_data import levels
from .fields import BOTH, GROUP, LOAD_FLOW, SHORT_CIRCUIT, Values, cos_phi, datum, kvar_per_kw

TYPICAL_FAULT_CURRENT_PU = 1.2
_GRID_FAULT_OVER_RATING = 20.0
"""As if it came through a transformer of its own rating, with an impedance of 5 %."""
_BATTERY_FAULT_C_RATE = 40.0


def _reactance(label: str, help: str) -> object:
    return datum(label, help, "pu", minimum=0.02, maximum=2)


class GeneratorData(Component):
    if TYPE_CHECKING:
        rated_kw: float = 0.0

    rated_kva: Annotated[float | None, datum("Generator rating", "Of one generator.", "kVA")] = None
    power_factor: Annotated[float | None, cos_phi("The generator's rated cos φ.")] = None
    rated_voltage_v: Annotated[float | None, datum("Rated voltage", "Empty: that of its bus.", "V")] = None
    subtransient_reactance_pu: Annotated[
        float | None, _reactance("Subtransient reactance", "X″d, saturated. It sets the fault level.")
    ] = None
    transient_reactance_pu: Annotated[
        float | None, _reactance("Transient reactance", "X′d. It sets the dip when a motor starts.")
    ] = None
    stator_resistance_pu: Annotated[float | None, datum("Stator resistance", "Ra.", "pu", maximum=0.5)] = None
    subtransient_time_s: Annotated[float | None, datum("Subtransient time", "T″d.", "s", maximum=0.2)] = None
    transient_time_s: Annotated[float | None, datum("Transient time", "T′d.", "s", maximum=5)] = None
    dc_time_s: Annotated[
        float | None, datum("DC time constant", "Of the armature. Empty: X″d / (ω Ra).", "s", maximum=1)
    ] = None
    sustained_current_pu: Annotated[
        float | None, datum("Sustained current", "In a fault, over the rated current.", "pu", maximum=10)
    ] = None

    def typical_values(self) -> Mapping[str, float]:
        factor = self.power_factor or (min(self.rated_kw / self.rated_kva, 1.0) if self.rated_kva else 0.0) or 0.8
        subtransient = min(0.14, 0.7 * (self.transient_reactance_pu or 1.0))
        return {
            "rated_kva": self.rated_kw / factor,
            "power_factor": factor,
            "subtransient_reactance_pu": subtransient,
            "transient_reactance_pu": 1.6 * (self.subtransient_reactance_pu or subtransient),
            "stator_resistance_pu": 0.02 if self.rated_kw < 250 else 0.01,
            "subtransient_time_s": 0.01 if self.rated_kw < 250 else 0.015,
            "transient_time_s": 0.1 if self.rated_kw < 250 else 0.2,
            "sustained_current_pu": 3.0,
        }

    def generator_problems(self, context: Context, bus: str) -> Iterator[Problem]:
        if (self.transient_reactance_pu or np.inf) < (self.subtransient_reactance_pu or 0.0):
            message = "cannot be below the subtransient reactance. Check both."
            yield error("impossible-reactance", "transient_reactance_pu", message)
        bus_v = levels(context)[bus].voltage_v if self.rated_voltage_v and context.carriers.get(bus) == AC else None
        if self.rated_voltage_v and bus_v and not 0.8 <= self.rated_voltage_v / bus_v <= 1.25:
            message = f"is {self.rated_voltage_v:,g} V, and its bus has {bus_v:,g} V. Put a transformer between them."
            yield error("unlike-voltages", "rated_voltage_v", message)

    def generator(self, bus: str, count: int, *, shares_load: bool) -> Iterator[Element]:
        values = Values(self)
        if count and self.rated_kw:
            yield Generator(
                bus=bus,
                rated_kva=values.get("rated_kva", BOTH),
                rated_kw=self.rated_kw,
                count=count,
                stops_when_idle=True,
                power_factor=values.get("power_factor", BOTH),
                subtransient_pu=values.get("subtransient_reactance_pu", SHORT_CIRCUIT),
                transient_pu=values.get("transient_reactance_pu", BOTH),
                resistance_pu=values.get("stator_resistance_pu", SHORT_CIRCUIT),
                subtransient_s=values.get("subtransient_time_s", SHORT_CIRCUIT),
                transient_s=values.get("transient_time_s", SHORT_CIRCUIT),
                dc_decay_s=self.dc_time_s,
                sustained_pu=values.get("sustained_current_pu", SHORT_CIRCUIT),
                rated_voltage_v=self.rated_voltage_v,
                shares_load=shares_load,
            )
        yield from values.assumptions()


class GensetData(GeneratorData):
    """It stands before the engine's class among the kind's bases."""

    if TYPE_CHECKING:
        bus: str = ""
        count: int = 1

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from super().problems(context)
        yield from self.generator_problems(context, self.bus)

    def circuit(self, context: Context) -> Iterator[Element]:
        return self.generator(self.bus, self.count, shares_load=True)


class ShaftMachineData(GeneratorData):
    if TYPE_CHECKING:
        to_bus: str = ""

    behind_converter: Annotated[
        bool,
        Flag("Behind a converter", "Off: it is a synchronous machine on the switchboard.", group=GROUP, folded=True),
    ] = False

    def problems(self, context: Context) -> Iterator[Problem]:
        return self.generator_problems(context, self.to_bus)

    def circuit(self, context: Context) -> Iterator[Element]:
        if not self.behind_converter:
            return self.generator(self.to_bus, 1, shares_load=False)
        return inverters_of(self, context)


class GridData(Component):
    if TYPE_CHECKING:
        bus: str = ""
        rated_kw: float = 0.0
        export_limit_kw: float = 0.0

    short_circuit_ka: Annotated[
        float | None,
        datum(
            "Fault level",
            "The greatest three-phase current Ik″ at its bus, from the network operator. Empty: 20 times its rated"
            " current, which may be far too low.",
            "kA",
            maximum=1000,
        ),
    ] = None
    least_short_circuit_ka: Annotated[
        float | None, datum("Minimum fault level", "Empty: the same as the fault level.", "kA", maximum=1000)
    ] = None
    r_over_x: Annotated[float | None, datum("R/X", "Of the grid's impedance.", minimum=0, maximum=10)] = None
    voltage_setpoint_pu: Annotated[
        float | None, datum("Voltage", "At which it holds its bus.", "pu", minimum=0.8, maximum=1.2)
    ] = None

    def typical_values(self) -> Mapping[str, float]:
        return {"r_over_x": 0.1, "voltage_setpoint_pu": 1.0}

    def circuit(self, context: Context) -> Iterator[Element]:
        if not (rated_kw := max(self.rated_kw, self.export_limit_kw)):
            return
        level = levels(context)[self.bus]
        amperes_per_kva = Busbar(voltage_v=level.voltage_v or 1.0, frequency_hz=level.frequency_hz).amperes_per_kva
        values = Values(self, short_circuit_ka=_GRID_FAULT_OVER_RATING * rated_kw * amperes_per_kva / 1000)
        fault_ka = values.get("short_circuit_ka", SHORT_CIRCUIT)
        sources = [part for part in self.lower(context) if isinstance(part, Source)]
        shares = [part.profile for part in sources if part.profile is not None]
        weights = [part.power_kw or 1e-12 for part in sources]
        yield Infeed(
            bus=self.bus,
            rated_kva=rated_kw,
            import_kw=self.rated_kw,
            available=np.average(shares, axis=0, weights=weights) if len(shares) == len(sources) else None,
            setpoint_pu=values.get("voltage_setpoint_pu", LOAD_FLOW),
            fault_ka=fault_ka,
            least_fault_ka=min(self.least_short_circuit_ka or fault_ka, fault_ka),
            r_over_x=values.get("r_over_x", SHORT_CIRCUIT),
        )
        yield from values.assumptions()


class InverterData(Component):
    rated_kva: Annotated[
        float | None, datum("Converter rating", "In all. Empty: its greatest power over its power factor.", "kVA")
    ] = None
    fault_current_pu: Annotated[
        float | None,
        datum("Fault current", "The converter's limit, over its rated current.", "pu", minimum=0, maximum=20),
    ] = None
    power_factor: Annotated[
        float | None, cos_phi("On an AC bus that something else holds. It supplies kvar while it supplies kW.")
    ] = None
    absorbs_kvar: Annotated[
        bool,
        Flag("Absorbs kvar", "At its power factor, to hold the voltage down while it feeds.", group=GROUP, folded=True),
    ] = False
    shares_kvar: Annotated[
        bool,
        Flag("Shares kvar", "Off the grid, with the running sets and by its kVA.", group=GROUP, folded=True),
    ] = False

    def typical_values(self) -> Mapping[str, float]:
        return {"fault_current_pu": TYPICAL_FAULT_CURRENT_PU, "power_factor": 1.0}

    def circuit(self, context: Context) -> Iterator[Element]:
        return inverters_of(self, context)


class BatteryData(InverterData):
    if TYPE_CHECKING:
        bus: str = ""
        capacity_kwh: float = 0.0

    behind_converter: Annotated[
        bool,
        Flag(
            "Behind a converter",
            "For a DC bus. Off: the cells are straight on it, and only their resistance limits a fault.",
            group=GROUP,
            folded=True,
        ),
    ] = False
    internal_resistance_ohm: Annotated[
        float | None,
        datum(
            "Internal resistance", "Of all strings together, on a DC bus. Empty: a fault draws 40 C.", "Ω", maximum=100
        ),
    ] = None
    full_voltage_v: Annotated[
        float | None, datum("Voltage when full", "With no load, on a DC bus. Empty: that of the bus.", "V")
    ] = None

    def circuit(self, context: Context) -> Iterator[Element]:
        if context.carriers[self.bus] != DC or self.behind_converter:
            yield from super().circuit(context)
        elif self.capacity_kwh:
            bus_v = levels(context)[self.bus].voltage_v or 1.0
            typical_ohm = bus_v**2 / (1000 * _BATTERY_FAULT_C_RATE * self.capacity_kwh)
            values = Values(self, full_voltage_v=bus_v, internal_resistance_ohm=typical_ohm)
            store = next(part for part in self.lower(context) if isinstance(part, Store))
            yield Cells(
                bus=self.bus,
                rated_kva=max(store.charge_kw, store.discharge_kw),
                emf_v=values.get("full_voltage_v", SHORT_CIRCUIT),
                resistance_ohm=values.get("internal_resistance_ohm", SHORT_CIRCUIT),
            )
            yield from values.assumptions()


def inverters_of(component: Component, context: Context) -> Iterator[Element]:
    """The converter through which a component's primitives feed each electrical bus.

    It also serves the kinds that declare no circuit, which get typical values.
    """
    data = component if isinstance(component, InverterData) else InverterData()
    by_bus: dict[str, Inverter] = {}
    for inverter in _plain_inverters(component.lower(context), context):
        known = by_bus.get(inverter.bus)
        by_bus[inverter.bus] = replace(known, rated_kva=known.rated_kva + inverter.rated_kva) if known else inverter
    for inverter in (inverter for inverter in by_bus.values() if inverter.rated_kva):
        is_ac = context.carriers[inverter.bus] == AC
        factor = (data.power_factor or 1.0) if is_ac else 1.0
        values = Values(component, rated_kva=inverter.rated_kva / factor, fault_current_pu=TYPICAL_FAULT_CURRENT_PU)
        yield replace(
            inverter,
            rated_kva=values.get("rated_kva", BOTH),
            fault_current_pu=values.get("fault_current_pu", SHORT_CIRCUIT),
            kvar_per_kw=kvar_per_kw(factor),
            absorbs_kvar=data.absorbs_kvar,
            shares_kvar=data.shares_kvar and is_ac,
        )
        yield from values.assumptions()


def _plain_inverters(parts: Iterable[Primitive], context: Context) -> Iterator[Inverter]:
    def is_electric(bus: str) -> bool:
        return context.carriers[bus] in ELECTRIC

    for part in parts:
        if isinstance(part, Source) and is_electric(part.bus):
            greatest_kw = part.power_kw * (1.0 if part.profile is None else max(float(part.profile.max()), 1.0))
            yield Inverter(bus=part.bus, rated_kva=greatest_kw, fault_current_pu=0, forms_grid=part.forms_grid)
        elif isinstance(part, Store) and is_electric(part.bus) and part.use_kw is None:
            kva = max(part.charge_kw, part.discharge_kw)
            yield Inverter(
                bus=part.bus, rated_kva=kva, available=part.availability, fault_current_pu=0, forms_grid=part.forms_grid
            )
        elif isinstance(part, Link):
            for bus, other, delivers in (
                (part.to_bus, part.from_bus, True),
                (part.from_bus, part.to_bus, part.two_way),
            ):
                if is_electric(bus) and (delivers or is_electric(other)):
                    yield Inverter(
                        bus=bus,
                        rated_kva=part.output_kw[-1],
                        available=part.availability,
                        stops_when_idle=not is_electric(other),
                        fault_current_pu=0,
                        forms_grid=part.forms_grid or context.carriers[bus] == DC,
                        fed_from=other if is_electric(other) else "",
                        delivers=delivers,
                        efficiency=part.output_kw[-1] / part.input_kw[-1] if part.output_kw[-1] else 1.0,
                    )
