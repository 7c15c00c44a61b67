"""The one time axis of a run."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from . import zones

if TYPE_CHECKING:
    import pandas as pd

HOUR_S = 3600
DAY_S = 86400


@dataclass(frozen=True)
class TimeAxis:
    """Equal intervals from a UTC instant. A value on the axis is the mean over the interval that starts there."""

    start_s: int
    """Seconds since 1970-01-01 UTC."""
    step_s: int
    steps: int
    zone: str
    """IANA name of the zone in which days, weekdays and months are counted."""

    @property
    def end_s(self) -> int:
        return self.start_s + self.steps * self.step_s

    @property
    def step_h(self) -> float:
        return self.step_s / HOUR_S

    @property
    def hours(self) -> float:
        return self.steps * self.step_h

    def starts_s(self) -> NDArray[np.int64]:
        return self.start_s + self.step_s * np.arange(self.steps, dtype=np.int64)

    def moment(self, step: int) -> datetime:
        """The local time at which an interval starts."""
        return zones.moment(self.start_s + int(step) * self.step_s, ZoneInfo(self.zone))

    def index(self) -> "pd.DatetimeIndex":
        import pandas as pd

        return pd.to_datetime(self.starts_s(), unit="s", utc=True).tz_convert(ZoneInfo(self.zone)).rename("time")

    def clock_s(self) -> NDArray[np.int64]:
        """What the local clock reads at each start, as seconds since 1970-01-01 00:00 on that clock."""
        return zones.clock_of(self.starts_s(), ZoneInfo(self.zone))

    def anniversaries(self) -> list[int]:
        """The number of steps that have passed when each year of the run is complete."""
        first, steps = self.moment(0), []
        for years in range(1, int(self.hours / 8759) + 1):
            day = first.replace(year=first.year + years, day=1) + timedelta(days=first.day - 1)
            steps.append((int(day.timestamp()) - self.start_s) // self.step_s)
        return [step for step in steps if step <= self.steps]

    def within(self, steps: slice) -> "TimeAxis":
        """Of these steps alone."""
        return TimeAxis(self.start_s + steps.start * self.step_s, self.step_s, steps.stop - steps.start, self.zone)

    def with_step(self, step_s: int) -> "TimeAxis":
        """The same start at another step, covering at least the same period."""
        return TimeAxis(self.start_s, step_s, -(-self.steps * self.step_s // step_s), self.zone)
