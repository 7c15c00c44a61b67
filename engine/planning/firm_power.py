"""The power that a cap on the renewable share leaves to sets, grids, stores and fuel cells, in each step of a run."""

import numpy as np

from ..core.arrays import Floats
from ..network.network import Network
from ..network.primitives import POWER, Link, Merit, Need, Sink, Source, Store, Unit
from ..network.traces import Traces
from .equipment import or_one


def firm_needed_kw(network: Network, traces: Traces) -> Floats:
    """(1 − cap) · load − unserved load, of all buses together and without losses."""
    needed_kw, share = np.zeros(network.axis.steps), 1 - network.management.renewable_cap
    for _, part in network.parts:
        if isinstance(part, Sink) and part.need != Need.EXPORT and network.carriers[part.bus] in POWER:
            needed_kw += share * part.power_kw * or_one(part.profile)
    for channel in traces.channels:
        if channel.role == "unserved" and network.carriers[channel.bus] in POWER:
            needed_kw -= traces[channel.key]
    return needed_kw


def firm_given_kw(network: Network, traces: Traces) -> Floats:
    keys = set()
    for owner, part in network.parts:
        if isinstance(part, Link):
            if network.carriers[part.from_bus] not in POWER and network.carriers[part.to_bus] in POWER:
                keys.add(f"{owner}.output_kw")
        elif network.carriers[part.bus] in POWER:
            if isinstance(part, Store):
                keys.add(f"{owner}.discharge_kw")
            elif isinstance(part, Unit) or (isinstance(part, Source) and part.merit != Merit.FREE):
                keys.add(f"{owner}.output_kw")
    return sum((traces[one.key] for one in traces.channels if one.key in keys), np.zeros(network.axis.steps))
