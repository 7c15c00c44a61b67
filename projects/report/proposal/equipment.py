"""What to build: the equipment of the design, and how it differs from the baseline's."""

from collections.abc import Iterator
from typing import NamedTuple

from ....engine.core.charts import Amount, Cell, Table, Tone
from ....engine.editing import bus_fields
from ....engine.model.capabilities import Can
from ....engine.model.component import sized
from ....engine.model.project import Project
from ....engine.views.findings.comparing import scenario_label
from ....engine.views.findings.evidence import listed
from ....engine.views.in_units import rating_in_units
from ....engine.views.wording import lowered
from ..blocks import Block, Paragraph
from ..subject import Subject

_MOST_ROWS, _MOST_NAMED = 8, 4
_SHARES = (0.26, 0.23, 0.16, 0.19, 0.16)
_NEW, _SAME, _REMOVED = "New", "As in the baseline", "Removed"


class _Item(NamedTuple):
    kind: str
    rating: str
    standing: str
    """Against the baseline."""
    is_total: bool = False


def proposed_equipment(subject: Subject) -> Iterator[Block]:
    named, project = subject.named, subject.project
    before = project.in_scenario(subject.baseline.scenario) if subject.baseline else None
    groups: dict[_Item, list[str]] = {}
    for id_ in dict.fromkeys((*_equipment(named), *(_equipment(before) if before else ()))):
        part = named.components[id_]
        rating = rating_in_units(part if part.enabled or before is None else before.components[id_], named.units)
        groups.setdefault(_Item(part.title, rating, _standing(id_, named, before)), []).append(id_)
    if len(groups) > _MOST_ROWS and not subject.in_detail:
        groups = _by_kind(groups, named)
    items = sorted(groups, key=lambda item: item.standing in (_SAME, ""))
    own = project.scenarios[subject.scenario].description if subject.scenario else ""
    yield Paragraph(f"{own} {_sentence(subject, groups)}".strip())

    shown = items if subject.in_detail or len(items) <= _MOST_ROWS else items[: _MOST_ROWS - 1]
    rest = [id_ for item in items[len(shown) :] for id_ in groups[item]]
    rows: list[list[Cell]] = [
        [
            _names(named, groups[item]),
            item.kind,
            _each(item, groups[item]),
            item.standing,
            _capital(subject, groups[item]),
        ]
        for item in shown
    ]
    rows += [[f"{len(rest)} further items", "", "", "", _capital(subject, rest)]] if rest else []
    header = ["Equipment", "Type", "Size", "Against baseline", f"Capital ({project.economics.currency})"]
    columns = [0, 1, 2, *([3] if before else []), *([4] if "npc" in subject.result.summary else [])]
    tones: list[Tone] = ["" if item.standing in (_SAME, "") else "total" for item in shown]
    if rows:
        body, shares = [[row[at] for at in columns] for row in rows], tuple(_SHARES[at] for at in columns)
        yield Table("", [header[at] for at in columns], body, tones=tones, shares=shares)


def _by_kind(groups: dict[_Item, list[str]], named: Project) -> dict[_Item, list[str]]:
    """For a large plant: a line for each kind, with its size in all."""
    merged: dict[tuple[str, str], list[_Item]] = {}
    for item in groups:
        standing = item.standing if item.standing in (_NEW, _SAME, _REMOVED, "") else "Changed"
        merged.setdefault((item.kind, standing), []).append(item)
    lines = {}
    for (kind, standing), items in merged.items():
        ids = [id_ for item in items for id_ in groups[item]]
        sizes = [size for id_ in ids if (size := named.components[id_].size())]
        is_summed = len(sizes) == len(ids) and len({size.unit for size in sizes}) == 1
        total = f"{sized(sum(size.amount for size in sizes), sizes[0].unit)} in all" if is_summed else "various"
        lines[_Item(kind, total, standing, is_total=True) if items[1:] else items[0]] = ids
    return lines


def _equipment(project: Project) -> list[str]:
    """What is connected and is no demand. What supplies or stores comes before the links."""
    parts = {id_: part for id_, part in project.components.items() if part.enabled and not part.can(Can.CONSUME)}
    return sorted((id_ for id_ in parts if bus_fields(parts[id_])), key=lambda id_: len(bus_fields(parts[id_])))


def _standing(id_: str, named: Project, before: Project | None) -> str:
    if before is None:
        return ""
    new, old = named.components[id_], before.components[id_]
    if new.enabled != old.enabled:
        return _NEW if new.enabled else _REMOVED
    if new.rating() != old.rating():
        return f"Was {rating_in_units(old, named.units)}"
    fields = new.fields().items()
    changed = [lowered(f.label) for name, f in fields if not f.cosmetic and getattr(new, name) != getattr(old, name)]
    return f"Other {', '.join(changed[:2])}" + (" and more" if changed[2:] else "") if changed else _SAME


def _sentence(subject: Subject, groups: dict[_Item, list[str]]) -> str:
    def phrases(items: list[_Item]) -> str:
        said = [
            f"{_names(subject.named, groups[item])} ({_each(item, groups[item])})".removesuffix(" ()") for item in items
        ]
        rest = sum(len(groups[item]) for item in items[_MOST_NAMED:])
        return listed([*said[:_MOST_NAMED], *([f"{rest} more"] if rest else [])])

    if subject.baseline is None:
        return f"The plant consists of {phrases(list(groups))}." if groups else "The project has no equipment yet."
    actions: dict[str, list[_Item]] = {"add": [], "change": [], "do without": []}
    for item in groups:
        if item.standing != _SAME:
            actions[{_NEW: "add", _REMOVED: "do without"}.get(item.standing, "change")].append(item)
    steps = [f"to {verb} {phrases(items)}" for verb, items in actions.items() if items]
    steps[1:] = [*steps[1:-1], *(f"and {last}" for last in steps[1:][-1:])]
    proposal = f"The proposal is {'; '.join(steps)}." if steps else "The equipment stays as it is."
    name = subject.baseline.scenario
    about = subject.project.scenarios[name].description if name else ""
    return f"{proposal} It is compared with the baseline “{scenario_label(name)}”" + (
        f": {lowered(about)}" if about else "."
    )


def _names(project: Project, ids: list[str]) -> str:
    names = [*map(project.label, ids)]
    return " and ".join(names) if len(names) <= 2 else f"{names[0]} and {len(names) - 1} like it"


def _each(item: _Item, ids: list[str]) -> str:
    return f"{item.rating} each" if item.rating and len(ids) > 1 and not item.is_total else item.rating


def _capital(subject: Subject, ids: list[str]) -> Amount:
    bases = subject.result.cost_bases
    return Amount(sum(bases[id_].capital for id_ in ids if id_ in bases) or None)
