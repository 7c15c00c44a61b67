"""Errors and warnings in the words of the window and the report: labels, where the command line has ids and names."""

import re

from ..core.declaration import Declared, Rows
from ..core.errors import InputError
from ..core.problems import Problem
from ..model.project import SECTIONS, Project
from .in_units import text_in_units

_PATH = re.compile(r"`?(?<![\w.])(?P<id>[\w-]+)\.(?P<field>[a-z]\w*)(?:=(?P<value>[\w-]+))?`?")
_SERIES_SETTING = re.compile(r'\b(?P<name>placement|gaps) = "(?P<value>\w+)"')
_IN_A_ROW = re.compile(r"^(row \d+), (\w+):")
_IMPERATIVES = (
    "add allow change check choose clear compare delete enlarge enter extend fetch give import join keep leave lengthen"
    " let list lower make mark move name paste put raise reduce remove replace reset set shorten simulate solve swap"
    " switch take try turn use widen write"
).replace(" ", "|")
_ADVICE = re.compile(
    rf"(?:Or |(?:If|To|For|Otherwise|Once) [^.]*, )?(?:{_IMPERATIVES}) (?!(?:of|is|are|was|has)\b)", re.IGNORECASE
)


def with_labels(message: str, project: Project, block: Declared | None = None) -> str:
    """`block` is what the message is about: its fields are named in backticks, and those of others by their paths."""

    def of_path(found: re.Match[str]) -> str:
        try:
            id_, name = project.locate(f"{found['id']}.{found['field']}")
        except InputError:
            return found[0]
        value = f" to {found['value']}" if found["value"] else ""
        return f"“{project.label(id_)} › {project.block(id_).fields()[name].label}”{value}"

    def of_setting(found: re.Match[str]) -> str:
        return f"“{found['name'].capitalize()}” to “{found['value'].replace('_', ' ').capitalize()}”"

    message = text_in_units(message, project.units, map(project.label, project.components))
    fields = dict(block.fields()) if block else {}
    columns = {
        name: cell for field in fields.values() if isinstance(field, Rows) for name, cell in field.row.fields().items()
    }
    labels = {name: field.label for name, field in (columns | fields).items()}
    message = _SERIES_SETTING.sub(of_setting, _PATH.sub(of_path, message))
    message = _IN_A_ROW.sub(lambda row: f"{row[1]}, {columns[row[2]].label}:" if row[2] in columns else row[0], message)
    return re.sub(r"`([^`]*)`", lambda quoted: f"“{labels.get(quoted[1], quoted[1])}”", message)


def without_advice(text: str, project: Project) -> str:
    """For a report, whose reader cannot edit the project: the later sentences that say what to enter are left out."""
    names = tuple(map(project.label, project.components))
    first, *later = re.split(r"(?<=[.?]) (?=[A-Z])", text)
    return " ".join([first, *(one for one in later if one.startswith(names) or not _ADVICE.match(one))])


def problem_text(problem: Problem, project: Project) -> str:
    """With its place."""
    if problem.component not in project.components and problem.component not in SECTIONS:
        message = with_labels(problem.message, project)
        return message[:1].upper() + message[1:]
    block = project.block(problem.component)
    field = block.fields().get(problem.field.partition(".")[0])
    place = project.label(problem.component) + (f" › {field.label}" if field else "")
    return f"{place}: {with_labels(problem.message, project, block)}"
