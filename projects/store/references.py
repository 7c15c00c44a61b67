"""Series that a project names by file, and settings given on the command line."""

import os
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from ...engine.components.common.weather import MONTHLY_MEANS, Weather
from ...engine.core.declaration import NONE, Declared, Rows
from ...engine.core.errors import InputError
from ...engine.core.fields import Curve, Field, Numbers, TimeSeries
from ...engine.core.series import Series
from ...engine.model.project import Project
from ...engine.model.row_paths import row_place
from ..import_hints import Hints, hinted, hints_of, only_place, place_in

WEATHER_SOURCE = "source"
"""The key of a weather component's table that fills its place and series from one file."""

_PLACE = ("latitude_deg", "longitude_deg")
_PACKAGED = "pvlib:"
_SETTINGS_OF_A_STORED_SERIES = ("placement", "gaps")
_ESCAPES_IN_WINDOWS_PATHS = str.maketrans({"\n": "/n", "\t": "/t", "\r": "/r", "\b": "/b", "\f": "/f"})


def read_references(declaration: type[Declared], table: Mapping[str, Any], base: Path) -> dict[str, Any]:
    """`table` with the files that it names read, relative to `base`."""
    with hinted(Hints(place=place_in(table))):
        return _read_references(declaration, table, base)


def _read_references(declaration: type[Declared], table: Mapping[str, Any], base: Path) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, value in table.items():
        field, reference = declaration.fields().get(name), _as_reference(value)
        try:
            if reference is not None and name == WEATHER_SOURCE and declaration is Weather:
                from ..readers import read_weather

                values = _superseding(read_weather(reference, base)) | values
            elif reference is not None and isinstance(field, TimeSeries):
                from ..readers import read_series

                values[name] = read_series(reference, base, field.unit)
            elif reference is not None and field is not None and takes_file(field):
                values[name] = read_field_file(field, reference, base)
            else:
                values[name] = value
        except InputError as refused:
            raise InputError(refused.message, field=f"{name}.{refused.field}" if refused.field else name) from None
    # Rows keep nothing of their file, so what its reader left out or assumed goes into the component's notes.
    read = [value for value in values.values() if isinstance(value, tuple)]
    said = [note for value in read for note in getattr(value, "about", {}).get("notes", [])]
    if said and isinstance(own := values.get("notes", ""), str):
        values["notes"] = "\n".join(filter(None, [own, f"From the file: {' '.join(said)}"]))
    return values


def _superseding(weather: dict[str, Any]) -> dict[str, Any]:
    """A file's weather, with those series cleared that would contradict it or stand in its way."""
    outdated = [quantity for quantity, means in MONTHLY_MEANS.items() if means in weather]
    if "ghi" in weather or "ghi" in outdated:
        outdated += ["dni", "dhi"]
    return dict.fromkeys(outdated) | weather


def takes_file(field: Field) -> bool:
    """Whether `read_field_file` can give its value."""
    return bool(field.reader) or isinstance(field, Curve | Numbers | Rows)


def read_field_file(field: Field, reference: Mapping[str, Any], base: Path) -> Any:
    """The value of a field from the file that `reference` names."""
    if not field.reader:
        from ..readers.tables.any_field import read_any_field

        return read_any_field(field, reference, base)
    return import_module(f"..readers.{field.reader}", __package__).read_field(reference, base)


def written_reference(series: Series, base: Path) -> dict[str, Any] | None:
    """The table by which a project in `base` can name the series' file, if that file still gives this series."""
    from ..readers import read_series

    if series.reference is None:
        return None
    reference = dict(series.reference)
    try:
        if read_series(reference, base, series.unit) != series:
            return None
        if not str(reference["file"]).startswith(_PACKAGED):
            reference["file"] = Path(os.path.relpath(reference["file"], base)).as_posix()
    except ValueError:  # the file is gone, or on another drive
        return None
    return reference


def document_hints(document: Mapping[str, Any], settings: Mapping[str, Any]) -> Hints:
    """The zone and the place of a project that is still a document, as `settings` leave them."""

    def table(id_: str, written: Any) -> dict[str, Any]:
        own = {path.removeprefix(f"{id_}."): value for path, value in settings.items() if path.startswith(f"{id_}.")}
        return (written if isinstance(written, dict) else {}) | own

    components = document.get("components")
    tables = [table(*item) for item in components.items()] if isinstance(components, dict) else []
    zone = table("time", document.get("time")).get("zone")
    return Hints(zone if isinstance(zone, str) else None, only_place(tables))


def with_files_joined(settings: Mapping[str, Any]) -> dict[str, Any]:
    """`settings`, in which a file and its own settings, given side by side in any order, are one table."""
    joined = dict(settings)
    for path in sorted(settings, key=len):
        if path in joined and "." in path and (reference := _as_reference(joined[path])) is not None:
            beside = _taken_settings(joined, path)
            joined[path] = _with_settings(reference, beside) if beside else joined[path]
    return joined


def merge_file_settings(document: dict[str, Any], settings: dict[str, Any]) -> None:
    """Move the settings that concern a file named in `document` into it, since it may not be readable without them."""
    components = document.get("components")
    for id_, table in components.items() if isinstance(components, dict) else ():
        if not isinstance(table, dict):
            continue
        for name, value in list(table.items()):
            if (reference := _as_reference(value)) is None:
                continue
            path = f"{id_}.{name}"
            if own := _taken_settings(settings, path):
                table[name] = _with_settings(reference, _from_here(own))
            elif isinstance(value, Mapping) and name != WEATHER_SOURCE and (new := _as_reference(settings.get(path))):
                table[name] = _from_here(new)  # The file that is replaced need not be there any more.
        if WEATHER_SOURCE in table:  # On a grid, the place picks the point.
            table |= {name: settings[f"{id_}.{name}"] for name in _PLACE if f"{id_}.{name}" in settings}


def _taken_settings(settings: dict[str, Any], path: str) -> dict[str, Any]:
    """Take out the settings that stand under `path`."""
    return {own.removeprefix(f"{path}."): settings.pop(own) for own in list(settings) if own.startswith(f"{path}.")}


def _with_settings(reference: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """A setting like `units.ghi` is one entry of a table."""
    joined = dict(reference)
    for name, value in settings.items():
        table, _, entry = name.partition(".")
        earlier = joined.get(table)
        joined[table] = {**(earlier if isinstance(earlier, Mapping) else {}), entry: value} if entry else value
    return joined


def resolved_settings(project: Project, settings: Mapping[str, Any]) -> dict[str, Any]:
    """`settings` as changes for `Project.updated`. Files in them are relative to the working folder."""
    changes: dict[str, Any] = {}
    for path, value in _with_series_settings(project, settings).items():
        id_, _, name = path.rpartition(".")
        block = project.block(id_ or project.locate(path)[0])
        known = hints_of(project, id_)
        place = place_in(
            block.values() | {key: settings[f"{id_}.{key}"] for key in _PLACE if f"{id_}.{key}" in settings}
        )
        try:
            with hinted(Hints(str(settings.get("time.zone", known.zone)), place or known.place)):
                values = read_references(type(block), {name: value}, Path.cwd())
        except InputError as refused:
            raise InputError(refused.message, component=id_, field=refused.field) from None
        # What is set by name wins over what a file brings along, in whichever order they are given.
        brought = {f"{id_}.{field}": new for field, new in values.items()}
        changes |= {target: new for target, new in brought.items() if target == path or target not in settings}
    return changes


def _with_series_settings(project: Project, settings: Mapping[str, Any]) -> dict[str, Any]:
    """`settings`, with those for a series of the project, `ID.FIELD.SETTING`, as that series' new value."""
    whole = dict(settings)
    for path in settings:
        id_ = path.rpartition(".")[0]
        owner = max((known for known in project.components if id_.startswith(f"{known}.")), key=len, default=None)
        if path not in whole or id_ in project.components or owner is None:
            continue
        field, _, setting = path.removeprefix(f"{owner}.").partition(".")
        target = f"{owner}.{field}"
        if f"{target}.file" not in whole and row_place(id_, project.components):
            continue  # A cell of a table, like `voyage.legs[2].speed_kn`, is an ordinary field.
        own = _taken_settings(whole, target)
        series = None if "file" in own and field == WEATHER_SOURCE else whole.get(target) or project[target]
        if isinstance(series, Series) and series.reference is not None:
            whole[target] = _with_settings(series.reference, own)
        elif "file" in own:
            whole[target] = _with_settings({}, own)
        elif isinstance(series, Mapping):
            whole[target] = _with_settings(series, own)
        elif isinstance(series, Series):
            for name, value in own.items():
                series = whole[target] = _with_setting(series, name, value, owner, field)
        else:
            raise InputError(f"holds no series, so it has no setting '{setting}'.", component=owner, field=field)
    return whole


def _with_setting(series: Series, setting: str, value: Any, owner: str, field: str) -> Any:
    try:
        if setting not in _SETTINGS_OF_A_STORED_SERIES:
            raise InputError("the series is stored, so only `placement` and `gaps` can change. Import its file again.")
        return replace(series, **{setting: value})
    except InputError as refused:
        raise InputError(refused.message, component=owner, field=f"{field}.{setting}") from None


def _from_here(settings: dict[str, Any]) -> dict[str, Any]:
    file = str(settings.get("file", _PACKAGED))
    return settings if file.startswith(_PACKAGED) else settings | {"file": os.path.realpath(file.replace("\\", "/"))}


def _as_reference(value: Any) -> dict[str, Any] | None:
    if isinstance(value, str) and value.casefold() not in ("", NONE):
        value = {"file": value}
    if not isinstance(value, Mapping) or "file" not in value:
        return None
    # In "data\new.csv", TOML reads \n as a line break.
    return {**value, "file": str(value["file"]).translate(_ESCAPES_IN_WINDOWS_PATHS)}
