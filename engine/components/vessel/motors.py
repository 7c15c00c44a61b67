"""The consumers of a load analysis in the electrical circuit: their reactive power, and the motors among them."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from ...circuit.elements import Assumed, Demand, Element, Motor, Start
from ...core.declaration import Declared, Rows
from ...core.errors import unknown_name
from ...core.fields import ASSUMED, Choice, Number, Text
from ...core.problems import Problem, error
from ...model.component import Context
from ..electrical.circuit_data import load_data
from ..electrical.circuit_data.fields import BOTH, GROUP, datum, kvar_per_kw
from ..electrical.genset import Genset
from .consumers import Consumer, demand

_HIGHEST_MOTOR_POWER_FACTOR = 0.9
_SHARE_OF_DIRECT_CURRENT = {"direct": 1.0, "star-delta": 1 / 3, "soft-starter": 0.5}
"""By starter, for the motors that run on the line. A soft starter's setting is an assumption."""
_TYPICAL_DIP = 0.15


class MotorRow(Declared):
    """How a consumer is connected and started."""

    consumer: Annotated[str, Text("Consumer", "Its name in the consumer list.")] = ""
    starter: Annotated[
        str,
        Choice(
            "Starter",
            "Star-delta draws a third of the direct current, and a soft starter half. A drive causes no dip.",
            choices=(
                ("direct", "Direct on line"),
                ("star-delta", "Star-delta"),
                ("soft-starter", "Soft starter"),
                ("drive", "Drive, or not a motor"),
                ("group", "Many small motors"),
            ),
        ),
    ] = "direct"
    starting_current_pu: Annotated[
        float,
        Number(
            "Starting current",
            "Direct on line, over its rated current.",
            unit="pu",
            minimum=1,
            maximum=15,
            source=ASSUMED,
        ),
    ] = load_data.LARGE_MOTOR_LOCKED_ROTOR_PU
    starting_power_factor: Annotated[
        float, Number("Starting power factor", "cos φ at standstill.", maximum=1, source=ASSUMED)
    ] = 0.3


class FeedsConsumers(load_data.DrawsPower):
    """The load analysis itself, or one of its switchboards."""

    def circuit(self, context: Context) -> Iterator[Element]:
        analysis: Any = next(iter(context.of_type(MotorData).values()), None)
        if analysis is None or not (bus := self.ac_bus(context)):
            return
        fed = analysis.fed_by(self, context)
        demands = (demand(fed, mode, analysis.diversity_by_duty) for mode in context.calendar.modes)
        yield Demand(bus=bus, kvar_per_kw=tuple(load.kvar / load.kw if load.kw else 0.0 for load in demands))
        rows = {row.consumer.strip().casefold(): row for row in analysis.motors}
        largest_kw = max((genset.rated_kw for genset in context.of_type(Genset).values()), default=math.inf)
        guessed = groups = 0
        for consumer in (consumer for consumer in fed if consumer.count and consumer.rated_kw):
            row = rows.get(consumer.name.strip().casefold())
            if row is None and consumer.power_factor <= _HIGHEST_MOTOR_POWER_FACTOR:
                # A motor is rated by its output, and none that is larger than a set starts direct on line.
                is_lumped = consumer.efficiency == 1 and consumer.rated_kw > largest_kw
                guessed, groups = guessed + (not is_lumped), groups + is_lumped
                taken_for = MotorRow(starter="group") if is_lumped else None
                yield _motor(consumer, taken_for, bus, analysis, context.calendar.modes)
            elif row is not None and row.starter != "drive":
                yield _motor(consumer, row, bus, analysis, context.calendar.modes)
        if guessed:
            yield Assumed("motors", guessed, BOTH)
        if groups:
            yield Assumed("large_consumers_are_groups_of_motors", groups, BOTH)


class MotorData(FeedsConsumers):
    motors: Annotated[
        tuple[MotorRow, ...],
        Rows(
            "Motors",
            "A consumer without a row here counts as a motor, direct on line, if its power factor is 0.9 or less."
            " If it is larger than any genset and its efficiency is 100 %, it counts as many small motors.",
            row=MotorRow,
            group=GROUP,
            folded=True,
        ),
    ] = ()
    allowed_dip: Annotated[
        float | None, datum("Allowed dip", "Of the voltage, when a motor starts.", maximum=1, percent=True)
    ] = None

    def typical_values(self) -> dict[str, float]:
        return {"allowed_dip": _TYPICAL_DIP}

    def motor_problems(self, consumers: Sequence[Consumer]) -> Iterator[Problem]:
        names = {consumer.name.strip().casefold(): consumer.name for consumer in consumers}
        for number, row in enumerate(self.motors, start=1):
            if row.consumer.strip().casefold() not in names:
                message = f"row {number}: {unknown_name('consumer', row.consumer, names.values())}"
                yield error("unknown-consumer", "motors", message)


def _motor(consumer: Consumer, row: MotorRow | None, bus: str, analysis: Any, modes: Sequence[str]) -> Motor:
    rated_kva = consumer.rated_kw / consumer.efficiency / consumer.power_factor
    is_group = row is not None and row.starter == "group"
    is_large = consumer.rated_kw > load_data.LARGE_MOTOR_KW and not is_group
    running, running_kva, used = [], [], []
    for mode in modes:
        load, diversity = consumer.factors_in(mode)
        share = analysis.diversity_by_duty[consumer.duty] if diversity is None else diversity
        running.append(math.ceil(consumer.count * share - 1e-9) if load else 0)
        own_kw = consumer.load_kw(mode, analysis.diversity_by_duty) / max(running[-1], 1)
        running_kva.append(own_kw * (1 + analysis.growth_margin) * complex(1, kvar_per_kw(consumer.power_factor)))
        used.append(bool(load))
    starting = row or MotorRow()
    current_pu = starting.starting_current_pu * _SHARE_OF_DIRECT_CURRENT.get(starting.starter, 0.0)
    factor = starting.starting_power_factor
    start = Start(
        kva=rated_kva * current_pu * complex(factor, math.sqrt(1 - factor**2)),
        occurs=tuple(used) if any(used) else (True,) * len(modes),
        running_kva=tuple(running_kva),
        allowed_dip=analysis.allowed_dip or _TYPICAL_DIP,
    )
    is_known = is_large or (row is not None and not is_group)
    return Motor(
        bus=bus,
        name=consumer.name,
        rated_kw=consumer.rated_kw,
        rated_kva=rated_kva,
        locked_rotor_pu=starting.starting_current_pu if is_known else load_data.SMALL_MOTORS_LOCKED_ROTOR_PU,
        r_over_x=0.15 if is_large else load_data.LOW_VOLTAGE_MOTOR_R_OVER_X,
        is_large=is_large,
        count=consumer.count,
        running=tuple(running),
        start=None if is_group else start,
    )
