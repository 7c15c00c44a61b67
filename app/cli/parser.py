"""The `marigrid` command. Each subcommand imports only what it needs, so that the window opens fast."""

import argparse
import sys
import tomllib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ...engine.core.errors import InputError, unknown_name
from ...engine.core.version import __version__
from ...projects.examples import examples
from .quick_start import start_quickly
from .streams import guarded_streams, tolerate_any_text

BAD_INPUT = 2
_INTERRUPTED = 130
_BRIEF_COMMANDS = ("run", "inspect", "convert", "results")
_PROJECT_HELP = "a .mgrid or .toml file, or an example's name"


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None and words and words[0] in _BRIEF_COMMANDS:
        start_quickly()
    tolerate_any_text()
    with guarded_streams():
        try:
            return _carry_out(words)
        except InputError as refused:
            print(f"marigrid: {refused}", file=sys.stderr)
        except OSError as failure:
            if failure.filename is None:
                raise
            print(f"marigrid: {failure.filename}: {failure.strerror}. Check the name.", file=sys.stderr)
        except KeyboardInterrupt:
            return _INTERRUPTED
        return BAD_INPUT


def _carry_out(words: list[str]) -> int:
    parser, commands = _parser()
    if not words or (words[0] not in commands and not words[0].startswith("-")):
        return _open_window(words, commands)
    try:
        options = parser.parse_args(words)
        return int(options.command(options))
    finally:
        sys.stdout.flush()


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = argparse.ArgumentParser(
        prog="marigrid",
        usage="marigrid [PROJECT]\n       marigrid COMMAND ...",
        description="Power systems for ships and islands. Without a command, the window opens.",
    )
    parser.add_argument("--version", action="version", version=f"marigrid {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="marigrid", required=True)

    def command(name: str, help: str, run: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        added.set_defaults(command=run)
        return added

    def settable(added: argparse.ArgumentParser, form: str, help: str) -> None:
        added.add_argument("--set", action="append", default=[], metavar=form, help=f"{help}; may be repeated")

    command("examples", "list the examples", _examples)

    run = command("run", "simulate a project", _run)
    run.add_argument("project", metavar="PROJECT", help=_PROJECT_HELP)
    run.add_argument("--scenario", metavar="NAME", help="run this scenario instead of the project as it is")
    settable(run, "ID.FIELD=VALUE", "change a field")
    run.add_argument("--out", type=Path, metavar="FILE.mgrid", help="save the project with the result")
    run.add_argument("--csv", type=Path, metavar="FILE", help="write every series")
    run.add_argument("--seconds", type=Path, metavar="FILE.h5", help="stream a solar hydrogen plant's every second")
    run.add_argument("--json", action="store_true", help="print one JSON document")

    study = command("study", "run one of a project's studies", _study)
    study.add_argument("project", metavar="PROJECT", help=_PROJECT_HELP)
    study.add_argument("name", metavar="NAME")
    settable(study, "ID.FIELD=VALUE", "change a field")
    study.add_argument("--workers", type=int, metavar="N", help="how many designs run at once (default: all cores)")
    study.add_argument("--scheduler", metavar="ADDRESS", help="run the designs on this Dask cluster")
    study.add_argument("--out", type=Path, metavar="FILE.mgrid", help="save the project with the study's result")
    study.add_argument("--csv", type=Path, metavar="FILE", help="write the table")
    study.add_argument("--json", action="store_true", help="print one JSON document")

    device = command("device", "print the tables behind a component's device view", _device)
    device.add_argument("project", metavar="PROJECT", help=_PROJECT_HELP)
    device.add_argument("id", metavar="ID")
    device.add_argument("--scenario", metavar="NAME", help="take this scenario as the project")
    settable(device, "ID.FIELD=VALUE", "change a field")
    device.add_argument("--action", metavar="LABEL", help="first do what the view's button of this label does")
    device.add_argument("--out", type=Path, metavar="FILE", help="save the project as the action leaves it")
    device.add_argument("--csv", type=Path, metavar="FILE", help="write the tables, one under another")
    device.add_argument("--json", action="store_true", help="print one JSON document")

    weather = command("weather", "fetch a typical year for the project's place from the internet", _weather)
    weather.add_argument("project", metavar="PROJECT", help=_PROJECT_HELP)
    weather.add_argument("--out", type=Path, metavar="FILE", required=True, help="save the project with its weather")
    weather.add_argument("--id", metavar="ID", help="which weather, if the project has several")
    weather.add_argument("--service", choices=("pvgis", "nasa-power"), default="", help="default: each in turn")
    settable(weather, "ID.FIELD=VALUE", "change a field, such as the latitude")

    inspect = command("inspect", "show how a data file is understood", _inspect)
    inspect.add_argument("file", type=Path, metavar="DATAFILE")
    settable(inspect, "SETTING=VALUE", "answer a question about the file")
    inspect.add_argument("--json", action="store_true", help="print one JSON document")

    convert = command("convert", "write a project as .mgrid or .toml", _convert)
    convert.add_argument("project", metavar="PROJECT", help=_PROJECT_HELP)
    convert.add_argument("out", type=Path, metavar="OUT")

    results = command("results", "list, show or delete the results saved in a file", _results)
    results.add_argument("file", type=Path, metavar="FILE.mgrid")
    choice = results.add_mutually_exclusive_group()
    choice.add_argument("--show", type=int, metavar="N", help="print the figures of the result with this number")
    choice.add_argument("--delete", type=int, metavar="N", help="remove the result with this number from the file")
    results.add_argument("--json", action="store_true", help="print one JSON document")

    report = command("report", "write a report as .pdf, .docx, .html or .xlsx", _report)
    report.add_argument("project", metavar="PROJECT", help=_PROJECT_HELP)
    report.add_argument("out", type=Path, metavar="OUT")
    report.add_argument("--scenario", metavar="NAME", help="report on this scenario instead of the project as it is")
    report.add_argument(
        "--study",
        action="append",
        default=[],
        metavar="NAME",
        help="run this study for it; may be repeated (default: the quick ones that have no saved result)",
    )
    report.add_argument("--preset", choices=("technical", "owner", "lender"), help="the kind of report")
    report.add_argument("--sections", metavar="KEY,KEY", help="these sections, in this order, instead of the preset's")
    report.add_argument("--detail", metavar="KEY,KEY", help="give these sections their long tables and further charts")
    report.add_argument("--paper", choices=("a4", "letter"), help="the size of the pages")
    settable(report, "ID.FIELD=VALUE", "change a field")

    export = command("export", "write one instant of a run as a pandapower network", _export)
    export.add_argument("project", metavar="PROJECT", help=_PROJECT_HELP)
    export.add_argument("out", type=Path, metavar="OUT.json")
    export.add_argument("--at", metavar="TIME", help="like 2025-01-31T18:00 (default: that of the lowest voltage)")
    export.add_argument("--scenario", metavar="NAME", help="run this scenario instead of the project as it is")
    settable(export, "ID.FIELD=VALUE", "change a field")

    command("selftest", "open the window offscreen, run, save, reopen and compare", _selftest)
    return parser, list(commands.choices)


def _open_window(words: list[str], commands: list[str]) -> int:
    if words and not Path(words[0]).suffix and words[0] not in examples():
        raise InputError(unknown_name("command or example", words[0], [*commands, *examples()]))
    if len(words) > 1:
        raise InputError(f"the window opens one project. To simulate without it: marigrid run {' '.join(words)}")
    from ..window.launch import open_window

    return open_window(words[0] if words else None)


def _examples(options: argparse.Namespace) -> int:
    width = max(map(len, examples()))
    for example in examples().values():
        print(f"{example.name:<{width}}  {example.description}")
    return 0


def _run(options: argparse.Namespace) -> int:
    from .run_command import run_project

    return run_project(
        options.project,
        options.scenario,
        _settings(options.set),
        options.out,
        options.csv,
        options.seconds,
        options.json,
    )


def _study(options: argparse.Namespace) -> int:
    from .study_command import study_project

    where, outputs = (options.workers, options.scheduler), (options.out, options.csv, options.json)
    return study_project(options.project, options.name, _settings(options.set), *where, *outputs)


def _device(options: argparse.Namespace) -> int:
    from .device_command import show_device

    outputs = (options.out, options.csv, options.json)
    return show_device(options.project, options.id, options.scenario, _settings(options.set), options.action, *outputs)


def _weather(options: argparse.Namespace) -> int:
    from .weather_command import fetch_into

    return fetch_into(options.project, options.id, options.service, _settings(options.set), options.out)


def _inspect(options: argparse.Namespace) -> int:
    from .inspect_command import inspect_file

    return inspect_file(options.file, options.json, _settings(options.set))


def _convert(options: argparse.Namespace) -> int:
    from ...projects.store.files import TOML, open_project, project_suffix, save
    from .outputs import earlier_results_in

    to_toml = project_suffix(options.out) == TOML
    opened = open_project(options.project)
    results: list[Any] = [*opened.results, *opened.studies]
    results += earlier_results_in(options.out, opened.project, results)
    save(options.out, opened.project, () if to_toml else results)
    left_out = ["TOML holds the project only, so the saved results were left out."] if to_toml and results else []
    for note in opened.notes + left_out:
        print(note, file=sys.stderr)
    return 0


def _results(options: argparse.Namespace) -> int:
    from .results_command import saved_results

    return saved_results(options.file, options.show, options.delete, options.json)


def _report(options: argparse.Namespace) -> int:
    from ...projects.store.files import MGRID, open_project
    from .outputs import check_outputs
    from .report_command import report_project
    from .run_command import project_to_run

    settings = _settings(options.set)
    chosen = {
        "about.report_preset": options.preset,
        "about.report_sections": options.sections or ("" if options.preset else None),
        "about.report_details": options.detail,
        "about.paper": options.paper,
    }
    settings = {path: value for path, value in chosen.items() if value is not None} | settings
    check_outputs(options.project, settings, {"OUT": options.out})
    project = project_to_run(options.project, options.scenario, settings)
    may_hold_studies = project.studies and Path(options.project).suffix.casefold() == MGRID
    saved = open_project(options.project).studies if may_hold_studies else ()
    return report_project(project, options.scenario, options.out, saved, options.study)


def _export(options: argparse.Namespace) -> int:
    from .export_command import export_instant

    return export_instant(options.project, options.out, options.at, options.scenario, _settings(options.set))


def _selftest(options: argparse.Namespace) -> int:
    from ..window.launch import selftest

    return selftest()


def _settings(assignments: list[str]) -> dict[str, Any]:
    """Lists and tables are written as in TOML. Anything else stays text, for its field to parse."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        # An id may itself begin with "=".
        divide = assignment.find("=", 1)
        if divide < 0:
            raise InputError(f"--set {assignment}: write a name, an equals sign and a value, like pv.rated_kw=120.")
        path, text = assignment[:divide].strip(), assignment[divide + 1 :].strip()
        try:
            settings[path] = tomllib.loads(f"value = {text}")["value"] if text.startswith(("[", "{", '"')) else text
        except tomllib.TOMLDecodeError:
            settings[path] = text
    return settings
