"""Many designs that differ in their numbers only, taken through the kernel in one call.

In a grid, each component has few variants. Each is checked, lowered and assembled once, and what it changes in the
kernel's records is kept as a patch. A design is then the base with some patches, and no Python runs to prepare it.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain
from threading import Event

import numpy as np

from ..core.errors import InputError
from ..core.turns import Turns, let_others_begin
from ..model.component import Component
from ..model.project import Changes, Project
from ..network.assembly import Machine, assemble
from ..network.dispatch import Dispatch
from ..network.primitives import Primitive
from ..network.side_by_side.fitting import taken_together
from ..run.accounts import Accounts, settle
from ..run.dispatching import needs_series
from ..run.preparation import prepare


@dataclass(frozen=True, eq=False)
class Variant:
    id_: str
    component: Component
    parts: list[tuple[str, Primitive]]
    patch: list[tuple[int, np.ndarray, np.ndarray]]
    """For each table that it changes: its number, the positions of the changed 8-byte words, and their values."""


class Batcher:
    """Raises `InputError` if the base project cannot be run."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._context, self._network, _ = prepare(project)
        self._machine = assemble(self._network)
        self._parts: dict[str, list[tuple[str, Primitive]]] = {}
        for part in self._network.parts:
            self._parts.setdefault(part[0], []).append(part)
        self._variants: dict[tuple[tuple[str, object], ...], Variant | None] = {}
        self._patched_by: dict[tuple[int, int], str] = {}
        self.turns = Turns()
        """For the workers that share this batcher."""
        reviewed = any(component.reviews for component in self._context.components.values())
        self._is_usable = not (reviewed or needs_series(self._context, self._network))
        self.together = taken_together(self._machine.design, self._machine.layout) if self._is_usable else 1
        """So many designs take the kernel no longer than one."""

    def variants_of(self, changes: Changes) -> list[Variant] | None:
        """`None` if the design differs from the base in more than the numbers of its equipment."""
        if not self._is_usable:
            return None
        by_component: dict[str, list[tuple[str, object]]] = {}
        for change in changes.items():
            by_component.setdefault(change[0].rpartition(".")[0], []).append(change)
        variants = []
        for id_, own in by_component.items():
            key = tuple(own)
            if key not in self._variants:
                self._variants.setdefault(key, self._variant(id_, dict(own)))
            variant = self._variants[key]
            if variant is None:
                return None
            variants.append(variant)
        return variants

    def run(
        self, designs: Sequence[Sequence[Variant]], cancel: Event | None, by_year: bool = False
    ) -> Iterator[Accounts]:
        tables = self._machine.design.copies(len(designs))
        users: dict[Variant, list[int]] = {}
        for number, variants in enumerate(designs):
            for variant in variants:
                users.setdefault(variant, []).append(number)
        for variant, numbers in users.items():
            for table, positions, values in variant.patch:
                _words(tables[table])[np.ix_(np.array(numbers), positions)] = values
        dispatch = Dispatch(self._network, cancel, machine=self._machine._replace(design=tables))
        dispatch.run_for_totals()
        context, own_parts = copy(self._context), list(self._network.parts)
        network = replace(self._network, parts=own_parts)
        for number, variants in enumerate(designs):
            let_others_begin()
            context.components = self._context.components | {variant.id_: variant.component for variant in variants}
            by_owner = self._parts | {variant.id_: variant.parts for variant in variants}
            # The accounts keep no hold on the network, so one list serves every design.
            own_parts[:] = chain.from_iterable(by_owner.values())
            yield settle(context, network, dispatch, number, by_year=by_year)

    def _variant(self, id_: str, changes: Changes) -> Variant | None:
        if id_ not in self._parts or self._project.components[id_].twins:
            return None
        try:
            context, network, _ = prepare(self._project.updated(changes))
        except InputError:
            return None
        if needs_series(context, network):
            return None
        machine = assemble(network)
        if not _same_structure(machine, self._machine) or _cyclic(network.parts) != _cyclic(self._network.parts):
            return None
        patch = []
        for table, (own, base) in enumerate(zip(machine.design, self._machine.design, strict=True)):
            positions = np.flatnonzero(_words(own) != _words(base))
            if any(self._patched_by.setdefault((table, position), id_) != id_ for position in positions.tolist()):
                return None
            if len(positions):
                patch.append((table, positions, _words(own)[0, positions]))
        return Variant(id_, context.components[id_], [part for part in network.parts if part[0] == id_], patch)


def _words(table: np.ndarray) -> np.ndarray:
    return table.reshape(len(table), table.size // len(table)).view(np.uint64)


def _cyclic(parts: Sequence[tuple[str, Primitive]]) -> list[bool]:
    return [getattr(part, "cyclic", False) for _, part in parts]


def _same_structure(one: Machine, other: Machine) -> bool:
    return (
        one.channels == other.channels
        and all(mine.shape == theirs.shape for mine, theirs in zip(one.design, other.design, strict=True))
        and all(map(_is_same, one.layout, other.layout))
        and one.pools == other.pools
    )


def _is_same(one: np.ndarray, other: np.ndarray) -> bool:
    return one is other or np.array_equal(one, other)
