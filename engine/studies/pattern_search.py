"""A pattern search on a lattice of sizes, which takes few runs.

Each round tries a step up and a step down along every axis, and a few points that a quadratic fit to the nearest runs
expects to be better. The fit is what follows a valley or a limit that lies across the axes. The step is halved after a
round that finds nothing better. It finds a local optimum, and proves nothing.
"""

import math
from collections.abc import Generator, Iterable, Sequence
from itertools import combinations, combinations_with_replacement, compress, product
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats

Point = tuple[int, ...]
"""For each axis, the position of a value in its list."""

_TRY_ALL, _TRY_ALL_IF_THOROUGH = 30, 200
_SAMPLES_AN_AXIS = 4
_WIDE_STEP, _NARROW_STEP = 0.25, 0.0625
"""Shares of each axis: from scratch, and from the answer to a similar question."""
_GUESSES, _GUESSED_FROM, _NEIGHBOURS = 3, 600, 100
_FURTHER_VALLEYS, _POINTS_OF_A_SCAN = 2, 9
_FLAT = 3e-4
_AS_GOOD_AS_CONTINUOUS = 1000


class Score(NamedTuple):
    violation: float
    figure: float
    margins: tuple[float, ...] = ()
    """How far it is beyond each bound; negative within it."""


Steps = Generator[list[Point], list[Score], None]


class PatternSearch:
    """`steps()` yields the points to run and is sent their scores, so that many searches can share each batch."""

    def __init__(
        self,
        lengths: Sequence[int],
        starts: Iterable[Point] = (),
        *,
        is_near: bool = False,
        flat: float = _FLAT,
        thorough: bool = False,
        seed: int = 0,
    ) -> None:
        """`is_near`: the first start is the answer to a question that differs only a little.

        Steps that change the figure by less than the share `flat` need no refining. A `thorough` search also
        scans each axis and descends from other starts, which takes about twice the runs.
        """
        self._flat, self._is_thorough = flat, thorough
        self._visited: list[Point] = []
        self.scores: dict[Point, Score] = {}
        self.best: Point = ()
        self._run = np.zeros((0, 0))
        """A row for each point that could be run: its places, its figure and its margins."""
        self._last = np.array(lengths, dtype=np.int64) - 1
        self._starts, self._is_near = list(starts), is_near
        self._random = np.random.default_rng(seed)
        self._finest = np.ones_like(self._last)

    def steps(self) -> Steps:
        if math.prod((self._last + 1).tolist()) <= (_TRY_ALL_IF_THOROUGH if self._is_thorough else _TRY_ALL):
            yield from self._try(product(*(range(last + 1) for last in self._last.tolist())))
            return
        yield from self._try([*self._starts, *([] if self._is_near else self._spread())])
        yield from self._descend(self.best, _NARROW_STEP if self._is_near else _WIDE_STEP)
        yield from self._look_around()
        for _ in range(_FURTHER_VALLEYS if self._is_thorough else 0):
            if (start := self._elsewhere()) is not None:
                before = self.best
                yield from self._descend(start, _WIDE_STEP / 2)
                yield from () if self.best == before else self._look_around()

    def _look_around(self) -> Steps:
        """Beside a local optimum, a far step in one size, or a step in two at once, may still pay."""
        while True:
            then = self.scores[self.best]
            for step in (_WIDE_STEP, _NARROW_STEP):
                yield from self._try(self._guesses(self.best, self._reach(step)))
            yield from self._try([*self._trades(), *(self._along_the_axes() if self._is_thorough else ())])
            now = self.scores[self.best]
            if not (now.violation < then.violation or now.figure < then.figure - self._flat * abs(then.figure)):
                self._visited.append(self.best)
                return
            yield from self._descend(self.best, _NARROW_STEP)

    def _descend(self, centre: Point, step: float) -> Steps:
        self._visited.append(centre)
        while True:
            reach = self._reach(step)
            polled = self._moved(centre, [side * axis for axis in np.diag(reach) for side in (-1, 1)])
            tried = [*polled, *self._guesses(centre, reach)]
            yield from self._try(tried)
            if (lowest := min(centre, *tried, key=self._rank)) != centre:
                centre = lowest
            elif reach.max() == 1 or self._is_flat(centre, polled):
                self._visited.append(centre)
                self._finest = np.where(self._last > _AS_GOOD_AS_CONTINUOUS, reach, 1)
                return
            else:
                step /= 2

    def _rank(self, point: Point) -> tuple[float, float, Point]:
        return self.scores[point].violation, self.scores[point].figure, point

    def _elsewhere(self) -> Point | None:
        """The best point so far that lies well away from where each descent began and ended."""
        visited, far = np.array(self._visited), np.maximum(_WIDE_STEP * self._last, 2)
        is_apart = (abs(np.array(list(self.scores))[:, np.newaxis] - visited) >= far).any(axis=2).all(axis=1)
        return min(compress(self.scores, is_apart), key=self._rank, default=None)

    def _along_the_axes(self) -> list[Point]:
        best = self.best
        return [
            (*best[:axis], place, *best[axis + 1 :])
            for axis, last in enumerate(self._last.tolist())
            for place in np.rint(np.linspace(0, last, _POINTS_OF_A_SCAN)).astype(np.int64).tolist()
        ]

    def _try(self, points: Iterable[Point]) -> Steps:
        if new := [point for point in dict.fromkeys(points) if point not in self.scores]:
            scores = dict(zip(new, (yield new), strict=True))
            self.scores.update(scores)
            self.best = min([*scores, self.best] if self.best else scores, key=self._rank)
            rows = [(*at, one.figure, *one.margins) for at, one in scores.items() if math.isfinite(sum(one[:2]))]
            if rows:
                self._run = np.vstack([self._run, rows]) if len(self._run) else np.array(rows)

    def _reach(self, step: float) -> np.ndarray:
        return np.maximum(np.rint(step * self._last).astype(np.int64), 1)

    def _moved(self, centre: Point, moves: Iterable[np.ndarray]) -> list[Point]:
        points = np.array(centre) + np.array(list(moves), dtype=np.int64).reshape(-1, len(self._last))
        return list(map(tuple, np.clip(points, 0, self._last).tolist()))

    def _spread(self) -> list[Point]:
        """A Latin hypercube; and the largest of everything, which is the likeliest to keep the limits."""
        count = _SAMPLES_AN_AXIS * len(self._last)
        shares = np.array([(self._random.permutation(count) + 0.5) / count for _ in self._last]).T
        return [*map(tuple, np.rint(shares * self._last).astype(np.int64).tolist()), tuple(self._last.tolist())]

    def _trades(self) -> list[Point]:
        """More of one thing for less of another."""
        pairs = combinations(np.diag(self._finest), 2)
        return self._moved(self.best, [side * (one - other) for one, other in pairs for side in (-1, 1)])

    def _is_flat(self, centre: Point, polled: Sequence[Point]) -> bool:
        """Whether no step changes the figure much, even one across a limit."""
        best = self.scores[centre]
        changes = (abs(self.scores[point].figure - best.figure) for point in polled)
        return not best.violation and all(change <= self._flat * abs(best.figure) for change in changes)

    def _guesses(self, best: Point, reach: np.ndarray) -> list[Point]:
        """The untried points within two steps that the fit likes best."""
        at_best = np.array((self.scores[best].figure, *self.scores[best].margins))
        if len(self._run) < 2 * len(best) or not math.isfinite(self.scores[best].violation + at_best[0]):
            return []
        moves = self._random.integers(-2 * reach, 2 * reach + 1, (_GUESSED_FROM, len(best)))
        points, values = np.clip(moves + best, 0, self._last), self._run[:, len(best) :]
        known, asked = (self._run[:, : len(best)] - best) / reach, (points - best) / reach
        predicted = at_best + _fitted(known, values - at_best, asked)
        near = np.argsort((known**2).sum(axis=1), kind="stable")[:_NEIGHBOURS]
        nearest = near[((known[near] ** 2).sum(axis=1) - 2 * asked @ known[near].T).argmin(axis=1)]
        # A margin that is never negative, such as unserved energy, has a kink that no fit can follow.
        margins = np.where(values[:, 1:].min(axis=0) < 0, predicted[:, 1:], values[nearest, 1:])
        order = np.lexsort((predicted[:, 0], np.log1p(np.maximum(margins, 0.0)).sum(axis=1)))
        guesses: list[Point] = []
        for point in (tuple(points[place].tolist()) for place in order):
            if point not in self.scores and point not in guesses:
                guesses.append(point)
            if len(guesses) == _GUESSES:
                break
        return guesses


def _fitted(known: Floats, values: Floats, asked: Floats) -> Floats:
    """A quadratic through the origin, by least squares that weigh the near points most."""
    weights = 1 / (1 + (known**2).sum(axis=1, keepdims=True)) ** 1.5
    return _terms(asked) @ np.linalg.lstsq(weights * _terms(known), weights * values, rcond=1e-6)[0]


def _terms(points: Floats) -> Floats:
    one, other = zip(*combinations_with_replacement(range(points.shape[1]), 2), strict=True)
    return np.hstack([points, points[:, one] * points[:, other]])
