"""The time that a shore connection takes to come on."""

from collections.abc import Iterator
from math import gcd
from typing import Annotated

from ...core.fields import Number
from ...core.problems import Problem, warning
from ...model.capabilities import Can
from ...model.component import Context

_TELLING_SHARE = 0.01

ConnectionTime = Annotated[
    int,
    Number(
        "Connection time",
        "Lost at each stay in its modes, for plugging in and out together.",
        unit="s",
        maximum=86_400,
        whole=True,
        group="Operation",
        folded=True,
    ),
]


def connection_within_step(connection_s: int, modes: tuple[str, ...], context: Context) -> Iterator[Problem]:
    """In the step in which it comes on, a connection is there throughout with a lower limit.

    That does no harm beside a battery, which would carry the load meanwhile and be refilled.
    """
    step_s = context.axis.step_s
    if not (modes and connection_s % step_s) or context.able_to(Can.STORE_POWER):
        return
    staying, connected = context.availability(modes), context.availability(modes, delay_s=connection_s)
    assert staying is not None and connected is not None
    if (hidden := (staying - connected)[connected > 0].sum()) > _TELLING_SHARE * connected.sum():
        message = (
            f"ends within a step, where it only lowers the limit. So the connection may carry the load for up to"
            f" {hidden * context.axis.step_h:,.4g} h in which it is not yet made. A step of"
            f" {gcd(step_s, connection_s)} s shows it."
        )
        yield warning("connection-within-step", "connection_s", message)
