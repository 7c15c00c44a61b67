"""A reader's advice, which is written for a project file, in the words of the import dialog."""

import json
import re
from collections.abc import Mapping
from typing import Any

_VALUE = r'"[^"]*"|\[[^\]]*\]|\{[^}]*\}|true|false|-?\d+(?:\.\d+)?'
_SETTING = re.compile(
    rf"\b(?P<verb>[Ss]et|by) `?(?P<key>[a-z_]+)`?(?: = (?P<values>(?:{_VALUE})(?:(?:, | or )(?:{_VALUE}))*))?"
)
_FURTHER_VALUE = re.compile(r'(?<=, or )"[^"]*"')


def in_dialog_words(text: str, labels: Mapping[str, str], choices: Mapping[str, Mapping[Any, str]]) -> str:
    """`Set decimal = ","` becomes `Set “Decimal mark” to “Comma”`. `choices` has the names of each setting's values."""

    def value_name(key: str, written: str) -> str:
        try:
            value = json.loads(written)
        except ValueError:
            value = written
        if isinstance(value, list):
            return f"“{', '.join(map(str, value)) or choices.get(key, {}).get((), '')}”"
        return f"“{choices.get(key, {}).get(value, value)}”"

    def setting(found: re.Match[str]) -> str:
        verb, key, values = found["verb"], found["key"], found["values"]
        if key in ("columns", "units") and values:
            # These are tables by quantity, and the dialog has a row for each.
            named = dict.fromkeys(labels[name] for name in re.findall(r"(\w+) ?=", values) if name in labels)
            choose = "Choose" if verb == "Set" else "choose"
            return f"{choose} the {key[:-1]} beside “{'” or “'.join(named)}”" if named else found[0]
        if key not in labels or (verb == "by" and not values):
            return found[0]
        if not values:
            return f"{verb} “{labels[key]}”"
        names = re.sub(_VALUE, lambda written: value_name(key, written[0]), values)
        return f"by the choice {names}" if verb == "by" else f"{verb} “{labels[key]}” to {names}"

    keys = [found["key"] for found in _SETTING.finditer(text) if found["values"]]
    text = _SETTING.sub(setting, text)
    return _FURTHER_VALUE.sub(lambda written: value_name(keys[-1], written[0]), text) if keys else text
