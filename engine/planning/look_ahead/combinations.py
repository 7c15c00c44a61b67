"""The combinations in which the gensets of one island can run, and what each costs."""

from collections.abc import Container, Sequence
from itertools import product
from math import prod

import numpy as np

from ...core.arrays import Floats, Integers, Mask
from ...core.time_axis import HOUR_S
from ...network.primitives import Unit
from ..equipment import hourly_costs, unit_pieces
from .layout import Part

CHOICE = np.dtype(
    [(name, np.float64) for name in ("least_kw", "best_kw", "most_kw", "rated_kw", "largest_kw", "points_per_kw")]
)

_POINTS = 9
_MOST_COMBINATIONS = 36


class Combinations:
    """Equal sets on one bus form a class, and a combination is a number of running sets from each class."""

    def __init__(self, units: Sequence[Part[Unit]], most_load: float) -> None:
        self._most_load = most_load
        classes: dict[tuple[object, ...], list[Part[Unit]]] = {}
        for one in sorted(units, key=lambda one: (one.part.order, unit_pieces(one.part)[0].slope)):
            unit = one.part
            availability = None if unit.availability is None else unit.availability.tobytes()
            likeness = (
                unit.bus,
                unit.output_kw,
                hourly_costs(unit),
                unit.minimum_kw,
                unit.order,
                unit.always_on,
                availability,
            )
            classes.setdefault(likeness, []).append(one)
        self.classes = list(classes.values())
        self._kinds = [members[0].part for members in self.classes]
        self._sizes = np.array([len(members) for members in self.classes])
        self.counts: Integers = _counts(self._sizes.tolist())
        """By combination and class."""
        self.choices = np.zeros(len(self.counts), dtype=CHOICE)
        self.costs = np.zeros((len(self.counts), _POINTS))
        for number, counts in enumerate(self.counts):
            if counts.any():
                self._price(number, counts)
        started = np.maximum(self.counts[None] - self.counts[:, None], 0)
        self.starts: Floats = started @ np.array([_start_cost(unit) for unit in self._kinds])
        self._allowed: dict[bytes, Mask] = {}

    def most_kw_at(self, buses: Container[str]) -> Floats:
        """By combination, what its sets on these buses can give."""
        return self.counts @ np.array([self._most_load * unit.rated_kw * (unit.bus in buses) for unit in self._kinds])

    def nearest(self, running: Sequence[int]) -> int:
        """The combination that is most like these numbers of running sets."""
        return int(np.abs(self.counts - running).sum(axis=1).argmin())

    def allowed(self, available: Mask, least_sets: Floats) -> Mask:
        """By block and combination, given each class's availability by block."""
        cases = np.column_stack([*available, least_sets]).astype(np.int8)
        keys = [case.tobytes() for case in cases] if (cases != cases[0]).any() else [cases[0].tobytes()]
        for key in set(keys) - set(self._allowed):
            case = np.frombuffer(key, dtype=np.int8)
            self._allowed[key] = self._allowed_with(case[:-1] > 0, int(case[-1]))
        rows = np.array([self._allowed[key] for key in keys])
        return rows if len(keys) > 1 else rows.repeat(len(cases), axis=0)

    def _allowed_with(self, available: Mask, least_sets: int) -> Mask:
        counts, orders = self.counts, np.array([unit.order for unit in self._kinds])
        possible: Mask = counts[:, ~available].sum(axis=1) == 0
        left_out = (counts < self._sizes) & available
        # A set runs only when all those of an earlier priority do.
        is_optional = np.array([not unit.always_on for unit in self._kinds])
        in_order = np.where((counts > 0) & is_optional, orders, -np.inf).max(axis=1)
        keeps_rules = in_order <= np.where(left_out, orders, np.inf).min(axis=1)
        keeps_rules &= ~(left_out & ~is_optional).any(axis=1)
        keeps_rules &= counts.sum(axis=1) >= min(least_sets, self._sizes[available].sum())
        return possible & keeps_rules if (possible & keeps_rules).any() else possible

    def _price(self, number: int, counts: Integers) -> None:
        """Running sets share the load in proportion to their ratings."""
        running = [(count, unit) for count, unit in zip(counts.tolist(), self._kinds, strict=True) if count]
        least_kw = sum(count * unit.minimum_kw for count, unit in running)
        rated_kw = sum(count * unit.rated_kw for count, unit in running)
        most_kw = max(self._most_load * rated_kw, least_kw)
        outputs_kw = np.linspace(least_kw, most_kw, _POINTS)
        for count, unit in running:
            own_kw = outputs_kw * unit.rated_kw / rated_kw
            self.costs[number] += count * np.interp(own_kw, unit.output_kw, hourly_costs(unit))
        best_kw = outputs_kw[1 + (self.costs[number, 1:] / outputs_kw[1:]).argmin()]
        largest_kw = max(unit.rated_kw for _, unit in running)
        points_per_kw = (_POINTS - 1) / max(most_kw - least_kw, 1e-9)
        self.choices[number] = (least_kw, best_kw, most_kw, rated_kw, largest_kw, points_per_kw)


def _counts(sizes: list[int]) -> Integers:
    """Every combination, or where those are too many, each single set and the sets in their order of merit."""
    if prod(size + 1 for size in sizes) <= _MOST_COMBINATIONS:
        return np.array(list(product(*(range(size + 1) for size in sizes))))
    singles = np.eye(len(sizes), dtype=np.int64)
    in_order = singles[np.repeat(np.arange(len(sizes)), sizes)].cumsum(axis=0)
    return np.unique(np.vstack([0 * singles[:1], singles, in_order]), axis=0)


def _start_cost(unit: Unit) -> float:
    """A minimum run time of over an hour is counted as half of the idling that it may force."""
    forced_h = max(unit.least_run_s / HOUR_S - 1, 0.0) / 2
    return unit.start_cost + forced_h * hourly_costs(unit)[0]
