"""Warnings where load goes unserved for a reason that the project's author may not have meant."""

from collections.abc import Iterator

import numpy as np

from ...components.vessel.consumer_list import consumer_list
from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...model.capabilities import Can
from ...model.component import Context
from ...network.primitives import POWER
from ...network.traces import Traces
from ..management import zero_emission_share

ENGINES_BARRED = "zero-emission-without-battery"

_NOISE_KWH = 1e-6


def shortfall_problems(context: Context, traces: Traces) -> Iterator[Problem]:
    yield from _engines_barred(context, traces)
    yield from _second_feeds_unused(context, traces)


def _engines_barred(context: Context, traces: Traces) -> Iterator[Problem]:
    """The usual case is a conventional baseline that inherits the rules of a hybrid design."""
    share = zero_emission_share(context)
    if share is None or context.able_to(Can.STORE_POWER) or not context.able_to(Can.BURN_FUEL):
        return
    unserved_kwh = traces.axis.step_h * sum(
        float(np.dot(values, share))
        for channel, values in zip(traces.channels, traces.values, strict=True)
        if channel.role == "unserved" and context.carriers[channel.bus] in POWER
    )
    if unserved_kwh > _NOISE_KWH:
        message = (
            "stop the engines in a zero-emission mode, and there is no battery, so"
            f" {formatted(unserved_kwh)} kWh go unserved then. Give a conventional baseline rules of its own, without"
            " zero emission."
        )
        yield warning(ENGINES_BARRED, "rules", message, "power_management")


def _second_feeds_unused(context: Context, traces: Traces) -> Iterator[Problem]:
    analysis = consumer_list(context)
    if analysis is None or not any(one.second_switchboard or one.duplicate for one in analysis.consumers):
        return
    short = {
        channel.component
        for channel, values in zip(traces.channels, traces.values, strict=True)
        if channel.role == "unserved" and values.sum() * traces.axis.step_h > _NOISE_KWH
    }
    backed_up: dict[str, list[str]] = {}
    for group in analysis.groups(context) if short else ():
        if len(group.feeds) > 1 and any(group.by_mode_kw) and (id_ := context.id_of(group.feeder)) in short:
            backed_up.setdefault(id_, []).extend(one.name for one in group.consumers)
    for id_, names in backed_up.items():
        which = f"“{names[0]}”" + (f" and {len(names) - 1} more" if len(names) > 1 else "")
        message = (
            f"is short of power, and the run does not change {which} over to a second feed or a duplicate. Those act"
            " only in the table of single failures, so the unserved load may be overstated and the fuel understated."
        )
        yield warning("second-feed-not-used", "", message, id_)
