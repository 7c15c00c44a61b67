"""From a project to the network that it lowers onto, with every check on the way."""

from collections.abc import Sequence
from typing import NamedTuple

from ..components.common.ashore import ashore_buses
from ..core.errors import InputError
from ..core.problems import CheckError, Problem, error
from ..model.component import Context, primitives_of
from ..model.project import Project
from ..network.network import Network
from ..network.primitives import Primitive
from ..network.traces import Channel
from .checks.inputs import input_problems
from .checks.network import network_problems
from .context import ProjectContext
from .management import management_of, restricted, with_shore_in_order


class Prepared(NamedTuple):
    context: Context
    network: Network
    warnings: list[Problem]


def prepare(project: Project) -> Prepared:
    """Raises `CheckError`, with everything that was found, at the first stage that finds an error."""
    context = ProjectContext(project)
    problems = input_problems(context)
    _stop_at_errors(problems)
    parts: list[tuple[str, Primitive]] = []
    for id_ in context.components:
        try:
            parts += [(id_, restricted(part, context)) for part in primitives_of(context, id_)]
        except InputError as refused:
            problems.append(error("unusable-input", refused.field or "", refused.message, id_))
    _stop_at_errors(problems)
    known = [
        (Channel(id_, series.name, series.role, series.unit, ""), series.values)
        for id_, component in context.components.items()
        for series in component.own_series(context)
    ]
    parts = with_shore_in_order(parts, context)
    network = Network(
        context.axis, context.carriers, parts, known, management_of(context, parts), ashore_buses(context)
    )
    problems += network_problems(network)
    _stop_at_errors(problems)
    return Prepared(context, network, problems)


def _stop_at_errors(problems: Sequence[Problem]) -> None:
    if any(problem.severity == "error" for problem in problems):
        raise CheckError(problems)
