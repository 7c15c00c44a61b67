"""The settings in use that the optimal dispatch does not hold, so that a part of its saving is out of reach."""

import math
from collections.abc import Iterator

from ..components.electrical.battery import Battery
from ..components.electrical.grid import Grid
from ..model.component import Context
from ..network.ledger import Books
from ..network.network import Network
from ..network.primitives import HYDROGEN, POWER, Heating, Link, Merit, Need, Primitive, Sink, Source, Store, Unit

_MANAGEMENT = (
    "start_load",
    "stop_load",
    "start_delay_s",
    "stop_delay_s",
    "changeover_min",
    "rotation_h",
    "battery_run_min",
    "hydrogen_before_shore",
    "hydrogen_after_gensets",
    "reserve_of_load",
    "reserve_of_solar",
    "reserve_of_wind",
)
"""Named where they differ from their defaults. The strategy and its tuning are what the optimum replaces."""
_BY_MODE = ("least_sets", "reserve_kw", "cover_largest_set")


def left_out_warnings(context: Context, network: Network, books: Books) -> Iterator[str]:
    paths = [f"power_management.{name}" for name in _of_management(context, books)]
    paths += _of_components(context, network)
    if paths:
        yield (
            f"The optimum leaves out these settings: {', '.join(dict.fromkeys(paths))}. A control that keeps to them"
            " may save less."
        )
    if network.management.renewable_cap < 1 and (ways := list(_ways_round_the_cap(network))):
        yield (
            f"The optimum holds power_management.max_renewable_share only loosely, since {', and '.join(ways)}. A"
            " control that keeps to it may save less."
        )
    if any(one.figures.get("unserved_hours") for one in books.bookings):
        yield "The rule leaves load unserved. The optimum leaves as much, but may do so at other times."


def _of_management(context: Context, books: Books) -> Iterator[str]:
    settings = context.project.power_management
    values = settings.values()
    yield from (name for name in _MANAGEMENT if settings.is_active(name) and values[name] != settings.default(name))
    if settings.grid_forming == "online" or books.dark_hours:
        yield "grid_forming"
    yield from (f"rules ({name})" for name in _BY_MODE if any(rule.values()[name] for rule in settings.rules))


def _of_components(context: Context, network: Network) -> Iterator[str]:
    orders = {part.order for _, part in network.parts if isinstance(part, Unit)}
    stored = {network.carriers[part.bus] for _, part in network.parts if isinstance(part, Store)}
    for owner, part in network.parts:
        in_use = _rules_of(part)
        if isinstance(part, Unit):
            in_use["priority"] = part.order > min(orders)
        elif isinstance(part, Source) and part.merit != Merit.FREE and network.carriers[part.bus] == HYDROGEN:
            in_use["fills_tanks"] = HYDROGEN in stored and not part.fills
        fields = context.components[owner].fields()
        yield from (f"{owner}.{name}" for name, is_used in in_use.items() if is_used and name in fields)
    yield from (f"{id_}.wear_cost_per_kwh" for id_, one in context.of_type(Battery).items() if one.wear_cost_per_kwh)
    for id_, grid in context.of_type(Grid).items():
        if grid.use == "peak-shaving":
            yield f"{id_}.peak_limit_kw"


def _rules_of(part: Primitive) -> dict[str, object]:
    """By the name of the field that sets each, with a value that is true if the rule is in use."""
    if isinstance(part, Unit) and part.rated_kw:
        return {
            "min_load": part.minimum_kw,
            "always_on": part.always_on,
            "least_run_min": part.least_run_s,
            "least_stop_min": part.least_stop_s,
            "start_cost": part.start_cost,
        }
    if isinstance(part, Link) and part.output_kw[-1]:
        return {
            "min_load": part.minimum_kw,
            "ramp_per_min": math.isfinite(part.ramp_kw_per_s),
            "degradation_per_1000_h": part.degradation_per_h,
            "auxiliary_kw": part.auxiliary_kw,
            "use": part.heating == Heating.SURPLUS_ONLY,
        }
    if isinstance(part, Store) and part.capacity_kwh:
        return {"taper_from_soc": part.taper_from_kwh < part.ceiling_kwh, "ageing": part.ageing is not None}
    return {"surplus_only": part.surplus_only} if isinstance(part, Sink) else {}


def _ways_round_the_cap(network: Network) -> Iterator[str]:
    powered = [part for _, part in network.parts if not isinstance(part, Link) and network.carriers[part.bus] in POWER]
    if any(isinstance(part, Store) and part.capacity_kwh and part.discharge_kw for part in powered):
        yield "a battery may charge and discharge in one step"
    if any(isinstance(part, Sink) and part.need == Need.EXPORT for part in powered):
        yield "power that is bought may be sold again in the same step"
    if len({part.bus for part in powered}) > 1:
        yield "it counts all buses together and without their losses"
