"""Converters, transformers, cables and bus-ties: what joins two electrical buses."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, ClassVar

from ...core.fields import ASSUMED, BusReference, Curve, Efficiency, Flag, Modes, Number, Points
from ...core.problems import Problem, error
from ...model.capabilities import Can, Size
from ...model.component import SUMI, Account, Context, sized
from ...model.equipment import Equipment
from ...network.ledger import Figures
from ...network.primitives import AC, ELECTRIC, Link
from ..common.bus import CARRIER_LABELS
from ..common.connecting import ConnectionTime, connection_within_step
from ..common.costing import ReplacementFraction, capital, cost_of, life, upkeep
from ..common.curves import LOAD, by_output, falling_input, mean_efficiency
from .circuit_data.link_data import BusTieData, CableData, TransformerData
from .circuit_data.supply_data import InverterData


def _efficiency(source: str = ASSUMED) -> Efficiency:
    return Efficiency("Efficiency", "At every load, unless there is a curve.", source=source)


def _end(label: str, carriers: tuple[str, ...] = ELECTRIC) -> BusReference:
    return BusReference(f"{label} bus", "Flow counts as positive from the first bus to the second.", carriers=carriers)


_TwoWay = Annotated[bool, Flag("Both ways", "Off: power flows only from the first bus to the second.")]


class ElectricLink(Equipment):
    category: ClassVar[str] = "Links"
    joins_unlike_buses: ClassVar[bool] = False

    from_bus: Annotated[str, _end("From")] = ""
    to_bus: Annotated[str, _end("To")] = ""
    rated_kw: Annotated[float, Number("Rating", "The most that it delivers.", unit="kW")] = 100.0
    two_way: _TwoWay = True
    efficiency: Annotated[float, _efficiency("")] = 1.0
    efficiency_curve: Annotated[
        Points | None,
        Curve(
            "Efficiency curve",
            "When given, it replaces the efficiency. It is level beyond its ends.",
            x=LOAD,
            y=Efficiency("Efficiency", "Output over input."),
            optional=True,
        ),
    ] = None
    modes: Annotated[tuple[str, ...], Modes("Closed in", "Empty: in every operating mode.", group="Operation")] = ()
    connection_s: ConnectionTime = 0
    capital_per_kw: Annotated[float, capital("kW", "")] = 0.0
    upkeep_per_kw_year: Annotated[float, upkeep("kW", "")] = 0.0
    life_years: Annotated[float, life()] = 25.0
    replacement_fraction: ReplacementFraction = 1.0

    def rating(self) -> str:
        return sized(self.rated_kw, "kW")

    def connection_problem(self, carriers: Mapping[str, str]) -> Problem | None:
        if self.from_bus and self.from_bus == self.to_bus:
            return error("link-to-itself", "to_bus", f"both ends are on bus '{self.to_bus}'. Move one to another bus.")
        one, other = carriers.get(self.from_bus), carriers.get(self.to_bus)
        if one and other and one != other and not self.joins_unlike_buses:
            message = f"only a converter can join {CARRIER_LABELS[one]} and {CARRIER_LABELS[other]}."
            return error("wrong-carrier", "to_bus", message)
        return None

    def problems(self, context: Context) -> Iterator[Problem]:
        if self.efficiency_curve:
            yield from falling_input("efficiency_curve", self.efficiency_curve)
        yield from connection_within_step(self.connection_s, self.modes, context)

    def lower(self, context: Context) -> Iterator[Link]:
        input_kw, output_kw = by_output(self.rated_kw, self.efficiency_curve or self.efficiency)
        yield Link(
            from_bus=self.from_bus,
            to_bus=self.to_bus,
            input_kw=input_kw,
            output_kw=output_kw,
            two_way=self.two_way,
            availability=context.availability(self.modes, delay_s=self.connection_s),
        )

    def account(self, totals: Figures, context: Context) -> Account:
        costs = cost_of(
            self.rated_kw, self.capital_per_kw, self.upkeep_per_kw_year, self.life_years, self.replacement_fraction
        )
        return Account({"mean_efficiency": mean_efficiency(totals)}, costs=costs)


class Converter(InverterData, ElectricLink):
    """An inverter, a rectifier, a DC/DC converter or a frequency converter."""

    kind: ClassVar[str] = "converter"
    title: ClassVar[str] = "Converter"
    symbol: ClassVar[str] = "converter"
    joins_unlike_buses: ClassVar[bool] = True

    efficiency: Annotated[float, _efficiency(SUMI)] = 0.96
    capital_per_kw: Annotated[float, capital("kW")] = 300.0
    life_years: Annotated[float, life()] = 15.0
    grid_forming: Annotated[
        bool, Flag("Forms the grid", "Off: it only follows an AC grid that something else forms.", group="Operation")
    ] = True

    def lower(self, context: Context) -> Iterator[Link]:
        for link in super().lower(context):
            yield replace(link, is_converter=True, forms_grid=self.grid_forming)

    def size(self) -> Size:
        return Size(self.rated_kw, "kW", "converter")


class Transformer(TransformerData, ElectricLink):
    """Joins two AC buses. It loses by its efficiency, or by its resistance and no-load loss where those are given."""

    kind: ClassVar[str] = "transformer"
    title: ClassVar[str] = "Transformer"
    symbol: ClassVar[str] = "transformer"

    from_bus: Annotated[str, _end("From", (AC,))] = ""
    to_bus: Annotated[str, _end("To", (AC,))] = ""
    efficiency: Annotated[float, _efficiency(SUMI)] = 0.98
    capital_per_kw: Annotated[float, capital("kW")] = 50.0

    def size(self) -> Size:
        return Size(self.rated_kw, "kW", "transformer")


class Cable(CableData, ElectricLink):
    """Joins two buses of one carrier and voltage. It loses by its efficiency, or I²R where its length is given."""

    kind: ClassVar[str] = "cable"
    title: ClassVar[str] = "Cable"
    symbol: ClassVar[str] = "cable"

    efficiency: Annotated[float, _efficiency()] = 0.99


class BusTie(BusTieData, ElectricLink):
    """A breaker between two buses of one carrier, open or closed by operating mode."""

    kind: ClassVar[str] = "bus_tie"
    title: ClassVar[str] = "Bus-tie"
    symbol: ClassVar[str] = "breaker"
    capabilities: ClassVar[Can] = Can.TIE_BUSES

    rated_kw: Annotated[float, Number("Rating", "The most that it carries.", unit="kW")] = 1000.0
