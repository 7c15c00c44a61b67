from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from marigrid.engine.core.zones import clock_of


@pytest.mark.parametrize("name", ["Europe/Oslo", "Australia/Lord_Howe", "Pacific/Apia", "Africa/Casablanca"])
def test_the_clock_agrees_with_pandas_to_the_second(name):
    """In 2011 Samoa skipped a day. The other instants are scattered over two centuries, in no order."""
    half_hours_s = 1293840000 + np.arange(0, 366 * 86400, 1800)
    scattered_s = np.random.default_rng(0).integers(-2e9, 4e9, 300)
    instants_s = np.concatenate([half_hours_s, half_hours_s - 1, scattered_s])
    local = pd.to_datetime(instants_s, unit="s", utc=True).tz_convert(ZoneInfo(name)).tz_localize(None)
    assert (clock_of(instants_s, ZoneInfo(name)) == np.asarray(local, "datetime64[s]").astype(np.int64)).all()
