"""What every component kind has, and what it may ask of its project."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import cache, wraps
from types import MappingProxyType
from typing import Annotated, Any, ClassVar, Concatenate, Literal, NamedTuple, ParamSpec, Protocol, Self, TypeVar
from weakref import WeakKeyDictionary

from ..accounting.economics import CostBasis
from ..accounting.prices import PricePath
from ..accounting.terms import Economics
from ..accounting.years import Year, Yearly
from ..circuit.elements import Element
from ..core.arrays import Floats
from ..core.charts import Action, Chart
from ..core.declaration import Declared
from ..core.display_units import Units
from ..core.fields import BusReference, Field, Flag, Names, Reference, Text
from ..core.problems import Problem
from ..core.series import Series
from ..core.time_axis import TimeAxis
from ..network.ledger import Figures
from ..network.primitives import ELECTRIC, HEAT, HYDROGEN, Primitive
from ..network.traces import Traces
from .calendar import Calendar
from .capabilities import Can, Size
from .power_management import PowerManagement
from .sections import About, Time

SUMI = "Sumi, Journal of JSES 42(6), 2016"
ELECTRICAL_DATA = "Electrical data"
"""The group of the fields that load flow and fault levels need."""

ElectricBus = Annotated[str, BusReference("Bus", "Where it is connected.", carriers=ELECTRIC)]
HydrogenBus = Annotated[str, BusReference("Bus", "Where it is connected.", carriers=(HYDROGEN,))]
HeatBus = Annotated[str, BusReference("Bus", "Where it is connected.", carriers=(HEAT,))]
FixedWeather = Annotated[
    str, Reference("Weather", "Empty: follow the places of the calendar.", kind="weather", required=False)
]

_THOUSANDS = {"V": "kV", "kW": "MW", "kWh": "MWh", "kg": "t"}
_NOTHING: Mapping[str, float] = MappingProxyType({})


class Account(NamedTuple):
    """What a component makes of its totals."""

    figures: Mapping[str, float | None] = _NOTHING
    """Added to its entry in the result. Keys end in their unit."""
    summary: Mapping[str, float] = _NOTHING
    """Added up over all components into the result's summary."""
    costs: CostBasis | None = None
    ratios: Mapping[str, tuple[float, float]] = MappingProxyType({})
    """For the summary too: the sum of the first numbers over the sum of the second."""


class Outcome(NamedTuple):
    """A finished run, as a review sees it."""

    figures: Mapping[str, Mapping[str, Any]]
    """Of every component, by id."""
    traces: Traces | None
    """May be `None` unless the kind `reviews` the series."""


class Finished(Protocol):
    """A result, as a device view sees it."""

    @property
    def summary(self) -> Mapping[str, Any]: ...
    @property
    def components(self) -> Mapping[str, Mapping[str, Any]]: ...
    @property
    def yearly(self) -> Yearly: ...
    @property
    def traces(self) -> Traces: ...


class Review(NamedTuple):
    """What a component makes of the whole run."""

    figures: Mapping[str, float | None] = _NOTHING
    """Its entry in the result."""
    summary: Mapping[str, float | None] = _NOTHING
    """Set in the result's summary."""
    costs: CostBasis | None = None
    problems: tuple[Problem, ...] = ()


class Outlook(NamedTuple):
    """What a component makes of all the years of the project. Each sequence has a value for every year."""

    yearly: Yearly
    summary: Mapping[str, float | None]
    costs: Mapping[str, Sequence[float]]
    """By the categories of `Costs`."""
    bills: Mapping[str, Sequence[float]]
    """The same by commodity, as far as they follow a price."""
    problems: tuple[Problem, ...] = ()


class OwnSeries(NamedTuple):
    """A series that a component works out itself, such as a basin's level. It goes into the result."""

    name: str
    unit: str
    values: Floats
    role: str = "state"


class Component(Declared):
    """A subclass that sets `kind`, in a module of a subject under `components/`, is offered everywhere."""

    kind: ClassVar[str]
    title: ClassVar[str]
    category: ClassVar[str]
    """Its heading in the tree and the palette."""
    symbol: ClassVar[str]
    """Its drawing on the diagram."""
    capabilities: ClassVar[Can] = Can.NOTHING
    size_fields: ClassVar[tuple[str, ...]] = (
        "capacity_kwh", "capacity_kg", "area_m2", "rated_kw", "count", "strings", "turbines",
    )  # fmt: skip
    """A study varies the first of these fields that it has. Empty: it is not bought by size."""
    leading: ClassVar[tuple[str, ...]] = (
        "fuel", "fuel_priced_by", "fuel_price_per_l", "fuel_price_per_t", "tariff", "price_per_kwh", "price_per_kg",
        "own_fuel_price", "tilt_deg", "diameter_m", "capital_per_kw", "capital_per_kwh", "capital_per_kg",
    )  # fmt: skip
    """The fields, or whole groups, that the editor shows at once besides those that have no group."""
    dimensions: ClassVar[tuple[str, ...]] = ()
    """Those of these fields that it has make it bigger. A study that varies one which costs nothing says so."""
    reviews: ClassVar[Literal["", "totals", "series"]] = ""
    """What its `review` needs of a run. Empty: it has none."""
    charts_follow_cursor: ClassVar[bool] = False
    """Its `charts` depend on the step."""

    name: Annotated[str, Text("Name", "Shown in views and reports. Empty: the id is shown.", cosmetic=True)] = ""
    enabled: Annotated[bool, Flag("In use", "Off: left out of the run and the costs, as a scenario may need.")] = True
    notes: Annotated[str, Text("Notes", "Make, source, assumptions.", multiline=True, cosmetic=True, group="Notes")] = (
        ""
    )

    @classmethod
    def fields(cls) -> Mapping[str, Field]:
        return _with_electrical_data_last(cls)

    twins: Annotated[
        str,
        Text(
            "Twin group",
            "Components of one kind with the same word here are kept equal, but for name, bus, priority and age.",
            cosmetic=True,
            group="Notes",
        ),
    ] = ""
    placeholders: Annotated[
        tuple[str, ...],
        Names("Placeholders", "The fields that still hold a template's values.", cosmetic=True, group="Notes"),
    ] = ()

    def replaced(self, **changes: Any) -> Self:
        """A field that gets another value is a placeholder no longer."""
        changed = super().replaced(**changes)
        if not self.placeholders or "placeholders" in changes:
            return changed
        left = (
            name for name in self.placeholders if name not in changes or getattr(changed, name) == getattr(self, name)
        )
        return changed.model_copy(update={"placeholders": tuple(left)})

    def can(self, capability: Can) -> bool:
        """Whether it has the capability, or any one of several."""
        return bool(self.capabilities._value_ & capability._value_)  # `&` on the flags takes five times as long

    def suits(self, field: Reference) -> bool:
        """Whether the field may name it: it is of the kind that the field wants, or of one derived from that."""
        return any(vars(base).get("kind") == field.kind for base in type(self).__mro__)

    def is_optional(self) -> bool:
        """Whether a conventional baseline is expected to do without it."""
        return self.can(Can.HARVEST | Can.STORE_POWER)

    def size(self) -> Size | None:
        """For a ship's budgets of mass, volume and deck area. `None`: it takes none."""
        return None

    def size_field(self) -> str | None:
        return next((name for name in self.size_fields if name in self.fields() and self.is_active(name)), None)

    def rating(self) -> str:
        """Its size in a few characters, for labels."""
        return ""

    def calendar_with_course(self, calendar: Calendar, context: "Context") -> Calendar:
        """`calendar` with the course that this component sails under its entries. Most have none."""
        return calendar

    def suited_step_s(self) -> int | None:
        """The longest step that resolves its timetable. `None`: it has none."""
        return None

    def connection_problem(self, carriers: Mapping[str, str]) -> Problem | None:
        """Why it cannot sit between these buses, beyond what each of its bus fields demands on its own."""
        return None

    def problems(self, context: "Context") -> Iterable[Problem]:
        """Its own checks. References, modes and series have passed theirs by now."""
        return ()

    def lower(self, context: "Context") -> Iterable[Primitive]:
        return ()

    def circuit(self, context: "Context") -> Iterable[Element] | None:
        """What it is for load flow and fault levels. `None`: a typical converter on each bus that it feeds."""
        return None

    def typical_values(self) -> Mapping[str, float]:
        """What is assumed for those of its optional fields that are left empty."""
        return _NOTHING

    def own_series(self, context: "Context") -> Iterable[OwnSeries]:
        """On the project's axis."""
        return ()

    def account(self, totals: Figures, context: "Context") -> Account:
        """`totals` are those of its primitives, as the ledger names them."""
        return Account()

    def review(self, outcome: Outcome, context: "Context") -> Review:
        """After every component's `account`, for a kind that lowers onto nothing and judges the whole plant."""
        return Review()

    def purchases(self, totals: Mapping[str, Any], context: "Context") -> Mapping[str, float]:
        """Its bill for energy in the period, by commodity, so that each part follows its own price path."""
        return _NOTHING

    def yearly_change(self) -> float:
        """By how much its sources and sinks grow from one year to the next. Degradation is negative."""
        return 0.0

    def is_steady(self) -> bool:
        """Whether every year of the project is like the first for it, but for replacements and escalation."""
        return not self.yearly_change()

    def outlook(
        self, years: Sequence[Year], bills: Mapping[str, Sequence[float]], context: "Context"
    ) -> Outlook | None:
        """For a kind that judges the whole plant year by year. It must then not be `is_steady`."""
        return None

    def charts(self, context: "Context", result: Finished | None, step: int | None) -> Iterable[Chart]:
        """Its device view, each chart shown as soon as it is yielded. Its own checks have passed by now.

        `result` is the run of this very project, if there is one yet. `step` is `None` until the user picks a time.
        """
        return ()

    def actions(self, context: "Context") -> Iterable[Action]:
        """Offered in its device view, even while it fails its checks. Listing them must be quick."""
        return ()


@cache
def _with_electrical_data_last(kind: type[Component]) -> dict[str, Field]:
    fields = super(Component, kind).fields()
    return dict(sorted(fields.items(), key=lambda item: item[1].group == ELECTRICAL_DATA))


Kind = TypeVar("Kind", bound=Component)
P = ParamSpec("P")
T = TypeVar("T")


class Inputs(Protocol):
    """A project, as its components see it."""

    @property
    def about(self) -> About: ...
    @property
    def time(self) -> Time: ...
    @property
    def calendar(self) -> Calendar: ...
    @property
    def power_management(self) -> PowerManagement: ...
    @property
    def economics(self) -> Economics: ...
    @property
    def units(self) -> Units: ...
    @property
    def components(self) -> Mapping[str, Component]:
        """Those that are not in use too."""

    def label(self, id_: str) -> str: ...


class Rerun(Protocol):
    """An altered plant, under the project's rules."""

    def run(self, steps: slice, factors: Mapping[str, float | Floats]) -> Traces:
        """These steps alone. A factor, or one for each step, scales the sources, sinks and links of a component that
        was named as `scalable`.
        """


class Context(Protocol):
    """What a component may ask of its project while it is checked, lowered and accounted for."""

    axis: TimeAxis
    components: dict[str, Component]
    """Those in use."""
    carriers: dict[str, str]
    """Of each bus."""
    calendar: Calendar
    """With the operating profile, if there is one, under its entries."""
    per_year: float
    """Turns an amount in the period into an amount a year."""
    first_year: int
    """The calendar year in which the project's life begins."""
    prices: Mapping[str, PricePath]
    """Of the commodities for which the project has a price."""

    @property
    def project(self) -> Inputs: ...

    def of_type(self, kind: type[Kind]) -> dict[str, Kind]:
        """The components in use that are of a class, or of one derived from it."""

    def able_to(self, capability: Can) -> dict[str, Component]:
        """The components in use that have the capability."""

    def id_of(self, component: Component) -> str: ...

    def has_errors(self) -> bool:
        """Whether the project fails the checks on its fields, as one that is half drawn does."""

    def aligned(self, series: Series, *, weekly: bool = False) -> Floats:
        """On the project's axis, with negative values as zero."""

    def availability(self, modes: tuple[str, ...], series: Series | None = None, delay_s: int = 0) -> Floats | None:
        """The share of each step that is spent in `modes`, after `delay_s` in them, times `series`; `None`: always."""

    def rerun(self, parts: Sequence[tuple[str, Primitive]], scalable: Container[str] = ()) -> Rerun:
        """`parts` in place of the project's plant. Their series span the whole period."""


def once_per_context(function: Callable[Concatenate[Context, P], T]) -> Callable[Concatenate[Context, P], T]:
    """For what several parts of one run ask for. The answer is shared, and must not refer to the context.

    It is not for `account`, since the designs of a batch take turns in one context.
    """
    found: WeakKeyDictionary[Context, dict[object, T]] = WeakKeyDictionary()

    @wraps(function)
    def lookup(context: Context, /, *args: P.args, **kwargs: P.kwargs) -> T:
        answers, key = found.setdefault(context, {}), (args, tuple(kwargs.items()))
        if key not in answers:
            answers[key] = function(context, *args, **kwargs)
        return answers[key]

    return lookup


@once_per_context
def primitives_of(context: Context, id_: str) -> tuple[Primitive, ...]:
    """What a component lowers onto, before the power management restricts it."""
    return tuple(context.components[id_].lower(context))


def sized(value: float, unit: str) -> str:
    if value >= 10_000 and unit in _THOUSANDS:
        value, unit = value / 1000, _THOUSANDS[unit]
    return f"{value:,.0f} {unit}" if value >= 1000 else f"{value:.4g} {unit}"


def counted(count: int, each: str) -> str:
    return each if count == 1 else f"{count} × {each}"
