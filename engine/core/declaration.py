"""A frozen set of described fields: the one declaration from which editors, files and reports are derived."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict

from .errors import InputError, unknown_name
from .fields import Field, as_list
from .figures import Meanings, declare

NONE = "none"
"""Clears an optional field where `None` cannot be written, as in TOML or on the command line."""


class Declared(BaseModel):
    """Fields are written `name: Annotated[type, Field(...)] = default`."""

    __slots__ = ("_hash",)
    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    meanings: ClassVar[Meanings] = {}
    """The label and unit of each figure and series that it adds to results."""

    @classmethod
    def __pydantic_init_subclass__(cls, **keywords: Any) -> None:
        declare(cls.meanings)

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**self._with_implied_choices(self.parsed(values)))

    def __hash__(self) -> int:
        """Worked out once, since declarations are the keys of prepared series. Copies and pickles leave it out."""
        try:
            known: int = object.__getattribute__(self, "_hash")
        except AttributeError:
            known = hash(tuple(getattr(self, name) for name in self.fields()))
            object.__setattr__(self, "_hash", known)
        return known

    @classmethod
    def fields(cls) -> Mapping[str, Field]:
        return _declared_fields(cls)

    @classmethod
    def default(cls, name: str) -> Any:
        return cls.__pydantic_fields__[name].default  # `model_fields` is a slow descriptor

    @classmethod
    def parsed(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """`values` in their stored form, or an `InputError` that names the field."""
        fields = cls.fields()
        parsed: dict[str, Any] = {}
        for name, value in values.items():
            if name not in fields:
                raise InputError(unknown_name("field", name, fields), field=name)
            field = fields[name]
            if field.optional and (value is None or (isinstance(value, str) and value.casefold() in ("", NONE))):
                parsed[name] = None
                continue
            try:
                parsed[name] = field.parse(value)
            except InputError as error:
                raise InputError(error.message, field=f"{name}.{error.field}" if error.field else name) from None
        return parsed

    @classmethod
    def _with_implied_choices(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Giving `area_m2` alone means "sized by area": a given value is never silently ignored."""
        fields = cls.fields()
        allowed: dict[str, tuple[object, ...]] = {}
        for name in values:
            when = fields[name].when
            if when is None or when[0] in values:
                continue
            choice = when[0]
            allowed[choice] = tuple(value for value in allowed.get(choice, when[1]) if value in when[1])
            if not allowed[choice]:
                raise InputError(
                    f"belongs to another `{choice}` than the fields before it. Set `{choice}`.", field=name
                )
        implied = {choice: options[0] for choice, options in allowed.items() if cls.default(choice) not in options}
        return implied | values

    def replaced(self, **changes: Any) -> Self:
        return self.model_copy(update=self.parsed(changes))

    def is_active(self, name: str) -> bool:
        """Whether the field counts, given the choices made in other fields."""
        when = self.fields()[name].when
        return when is None or (getattr(self, when[0]) in when[1] and self.is_active(when[0]))

    def field_as_set(self, name: str) -> Field:
        """For showing it: with its unit, where other fields choose that."""
        return self.fields()[name]

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.fields()}


@cache
def _declared_fields(declaration: type[Declared]) -> dict[str, Field]:
    return {
        name: next(item for item in info.metadata if isinstance(item, Field))
        for name, info in declaration.model_fields.items()
    }


@dataclass(frozen=True, kw_only=True)
class Rows(Field):
    """A table whose rows are declarations themselves."""

    row: type[Declared]

    def parse(self, value: Any) -> tuple[Declared, ...]:
        rows = []
        for position, row in enumerate(as_list(value), start=1):
            if not isinstance(row, self.row | Mapping):
                raise InputError(f"row {position} must be a table of {', '.join(self.row.fields())}.")
            try:
                rows.append(self.row(**row) if isinstance(row, Mapping) else row)
            except InputError as error:
                raise InputError(f"row {position}, {error}") from None
        return tuple(rows)


@dataclass(frozen=True, kw_only=True)
class Nested(Field):
    """A declaration as one value, which is imported, edited and swapped whole."""

    declaration: type[Declared]
    optional: bool = True

    def parse(self, value: Any) -> Declared:
        if isinstance(value, Mapping) and "file" not in value:
            return self.declaration(**value)
        if not isinstance(value, self.declaration):
            raise InputError("needs a table of its own fields, or in a project file one with `file`.")
        return value


class Section(Declared):
    """A block that every project has once, addressed like a component: `time.step_s`."""

    title: ClassVar[str]
