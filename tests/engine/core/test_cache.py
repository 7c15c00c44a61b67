import weakref
from collections import OrderedDict

import numpy as np

from marigrid.engine.core import cache
from marigrid.engine.core.cache import cached, cached_by_series


def counted_peak():
    calls = []

    @cached_by_series
    def peak(terms):
        calls.append(len(terms))
        return sum(factor * series for factor, series in terms).max()

    return peak, calls


def test_what_follows_from_prepared_series_is_worked_out_once_for_each_of_its_inputs():
    ramp, (peak, calls) = cached(lambda end: np.arange(end + 1.0)), counted_peak()
    asked = [(2, ramp(3)), (2, ramp(3)), (5, ramp(3)), (2, ramp(4))]
    assert [peak((term,)) for term in asked] == [6, 6, 15, 8]
    assert len(calls) == 3


def test_an_array_that_may_change_is_never_taken_for_what_it_was():
    series, (peak, _) = np.ones(3), counted_peak()
    assert peak(((1, series),)) == 1
    series[0] = 7
    assert peak(((1, series),)) == 7


def test_the_least_recently_used_series_is_freed_and_no_later_one_is_taken_for_it(monkeypatch):
    for name, value in dict(BUDGET_BYTES=2_500_000, _entries={}, _by_age=OrderedDict(), _held_bytes=0).items():
        monkeypatch.setattr(cache, name, value)
    level, (peak, _) = cached(lambda value: np.full(125_000, value)), counted_peak()
    kept, dropped = weakref.ref(level(-1.0)), weakref.ref(level(0.0))
    for value in range(20):
        assert peak(((1, level(float(value))),)) == value
        assert level(-1.0) is kept()
    assert dropped() is None
