"""Regenerate `docs/validation.md`. Needs the third-party data in `../shared/data`."""

import pkgutil
import re
import sys
from importlib import import_module

import validation
from validation.comparison import ROOT, SHARED_DATA, Case, Comparison

_SUBJECTS = {
    "Plants and dispatch": (
        "training_ship",
        "ouessant",
        "random_networks",
        "commitment",
        "three_gensets",
        "outages",
        "nushima",
    ),
    "Weather, PV and batteries": ("weather", "pv_yields", "ageing"),
    "Costs and tariffs": ("homer", "finance", "tariffs"),
    "Voltages and fault levels": ("electrical",),
    "Hulls and ship rules": ("powering", "ship_rules"),
    "Solar hydrogen": ("solar_hydrogen", "solar_hydrogen_ramps"),
    "Wave power": ("waves", "wave_devices"),
    "Tides and currents": ("rotors", "tidal_range"),
    "Ocean thermal energy": ("otec",),
    "Costs of marine energy": ("marine_costs",),
}

_INTRODUCTION = """# Validation

This page compares Marigrid with published results, measurements and other programs. Each comparison says what was
calibrated, if anything. A row that is "not judged" has no tolerance: it is for information, and is not a pass.
`python benchmarks/validate.py` regenerates the page. It needs third-party data that is not part of the repository.
"""


def _cases_by_subject() -> dict[str, list[Case]]:
    """From every function named `case` or `…_case` in the modules of `validation`."""
    listed = {name for names in _SUBJECTS.values() for name in names}
    others = tuple(module.name for module in pkgutil.iter_modules(validation.__path__) if module.name not in listed)
    found: dict[str, list[Case]] = {}
    for subject, names in (_SUBJECTS | {"Other comparisons": others}).items():
        for name in names:
            members = vars(import_module(f"validation.{name}"))
            for case in (member for key, member in members.items() if key.split("_")[-1] == "case"):
                found.setdefault(subject, []).append(case())
    return found


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0.0:.4g}"


def _row(row: Comparison) -> str:
    def gap(value: float) -> str:
        return f"{round(100 * value, 7) + 0.0:.2g} %" if row.relative else _number(value)

    tolerance = "not judged" if row.tolerance is None else gap(row.tolerance) + ("" if row.holds else ", **missed**")
    return f"| {row.name} | {_number(row.reference)} | {_number(row.ours)} | {gap(row.difference)} | {tolerance} |"


def _section(case: Case) -> str:
    header = ["| Figure | Reference | Marigrid | Difference | Tolerance |", "|---|--:|--:|--:|--:|"]
    table = "\n".join([*header, *map(_row, case.comparisons)])
    return f"### {case.title}\n\n{case.method}\n\n**Calibrated:** {case.calibrated}\n\n{table}\n"


def _overview(subjects: dict[str, list[Case]]) -> str:
    lines = ["| Comparison | Rows within tolerance | Missed | Not judged |", "|---|--:|--:|--:|"]
    for subject, cases in subjects.items():
        lines.append(f"| **{subject}** | | | |")
        for case in cases:
            rows = case.comparisons
            held, missed = sum(row.holds for row in rows), sum(row.misses for row in rows)
            anchor = re.sub(r"[^\w\- ]", "", case.title.lower()).replace(" ", "-")
            misses = f"**{missed}**" if missed else "0"
            lines.append(f"| [{case.title}](#{anchor}) | {held} | {misses} | {len(rows) - held - missed} |")
    return "\n".join([*lines, ""])


def page(subjects: dict[str, list[Case]]) -> str:
    parts = [_INTRODUCTION, _overview(subjects)]
    for subject, cases in subjects.items():
        parts += [f"## {subject}\n", *map(_section, cases)]
    return "\n".join(parts)


if __name__ == "__main__":
    if not SHARED_DATA.is_dir():
        sys.exit(f"The reference data is not in {SHARED_DATA}, so the page is left as it is.")
    (ROOT / "docs" / "validation.md").write_text(page(_cases_by_subject()), encoding="utf-8", newline="\n")
