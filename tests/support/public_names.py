"""Every name that users' scripts and files may rely on. Run it to add today's names to `tests/public_names.txt`."""

import inspect
from pathlib import Path

import marigrid
from marigrid.app.cli.parser import _parser
from marigrid.engine.components.kinds import kinds
from marigrid.engine.core.declaration import Rows
from marigrid.engine.core.fields import Choice
from marigrid.engine.model.project import SECTIONS
from marigrid.engine.model.studies.kinds import STUDY_KINDS
from marigrid.projects.examples import examples

RELEASED = Path(__file__).resolve().parents[1] / "public_names.txt"

MEMBERS = {
    "Project": "updated with_scenario in_scenario with_study components scenarios studies baseline",
    "Result": "summary components warnings series project scenario version yearly forecast",
    "StudyResult": "summary table varied warnings design project name version series",
}
SLOW_EXAMPLES = {"solar-hydrogen": {"time.days": 2}}


def _fields(prefix, declaration):
    for name, field in declaration.fields().items():
        yield f"{prefix}.{name} {field.unit}".strip()
        if isinstance(field, Choice):
            yield from (f"{prefix}.{name}={value}" for value, _ in field.choices)
        elif isinstance(field, Rows):
            yield from _fields(f"{prefix}.{name}[]", field.row)


def _python():
    for name in marigrid.__all__:
        member = getattr(marigrid, name)
        yield f"python {name}"
        if inspect.isfunction(member) or name == "Series":
            yield from (f"python {name}({argument})" for argument in inspect.signature(member).parameters)
        for attribute in MEMBERS.get(name, "").split():
            if hasattr(member, attribute) or attribute in member.__annotations__:
                yield f"python {name}.{attribute}"


def _commands():
    for name, command in _parser()[0]._subparsers._group_actions[0].choices.items():
        yield from (f"command {name} {flag}" for flag in command._option_string_actions if flag != "-h")


def _results():
    for name in examples():
        project = marigrid.load(name).updated(SLOW_EXAMPLES.get(name, {}))
        yield f"example {name}"
        yield from (f"example {name} scenario {scenario}" for scenario in project.scenarios)
        yield from (f"example {name} study {study}" for study in project.studies)
        result = marigrid.simulate(project)
        yield from (f"summary {key}" for key in result.summary)
        for id_, figures in result.components.items():
            # Which reasons occur depends on the run.
            yield from (
                f"figure {project.components[id_].kind}.{key}"
                for key in figures
                if "starts_for" not in key and "stops_for" not in key
            )
        for channel in result.traces.channels:
            yield f"series {project.components[channel.component].kind}.{channel.name} {channel.unit}"


def public_names():
    declared = (("section", SECTIONS), ("kind", kinds()), ("study", STUDY_KINDS))
    fields = (
        line for what, group in declared for name, kind in group.items() for line in _fields(f"{what} {name}", kind)
    )
    return {*fields, *_python(), *_commands(), *_results()}


def released_names():
    return set(RELEASED.read_text(encoding="utf-8").splitlines()) if RELEASED.exists() else set()


if __name__ == "__main__":
    RELEASED.write_text("\n".join(sorted(public_names() | released_names())) + "\n", encoding="utf-8", newline="\n")
