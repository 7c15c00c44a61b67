"""What a reader checks a report against: its warnings, its inputs and all its figures."""

from collections.abc import Iterator

from ....engine.components.common.site import Site
from ....engine.core.version import __version__
from ....engine.views.results import tables
from ..blocks import Block, Paragraph, Point
from ..input_tables import input_tables
from ..outline import paragraphs
from ..proposal.basis import money_doubts
from ..subject import Section, Subject
from ..title_page import own_words


def _warnings(subject: Subject) -> Iterator[Block]:
    doubts = [*map(subject.warning_text, subject.problems), *money_doubts(subject)]
    yield from (Point(text, "caution") for text in doubts)
    if not doubts:
        yield Paragraph("The run gave no warnings.")
    yield Paragraph(
        f"Computed by Marigrid {__version__}, a quasi-static simulator: it balances power step by step, and says"
        " nothing of transients, stability or harmonics. Its checks are design aids, and no approval by a class or an"
        " authority.",
        quiet=True,
    )


def _inputs(subject: Subject) -> Iterator[Block]:
    named, scenario = subject.named, subject.scenario
    yield from paragraphs(own_words(named.about.notes))
    note = "“Project” marks a value that was entered, and “Default” one of Marigrid's own."
    note += " Inputs that have no effect on this design are left out."
    if unused := [named.label(id_) for id_, component in named.components.items() if not component.enabled]:
        note += f" Not in use here: {', '.join(unused)}."
    yield Paragraph(note, quiet=True)
    yield from input_tables(
        named, dict.fromkeys(subject.project.scenarios[scenario].changes, scenario) if scenario else {}
    )


def _figures(subject: Subject) -> Iterator[Block]:
    result, baseline, named = subject.result, subject.baseline, subject.named
    yield Paragraph("Figures cover the simulated period, except the lifetime costs.", quiet=True)
    yield tables.summary_table(result, baseline, named)
    if sites := tables.site_table(result, named):
        yield sites
    for id_ in result.components:
        is_shown = sites and baseline is None and isinstance(named.components.get(id_), Site)
        if not is_shown and (table := tables.component_table(id_, result, baseline, named)).body:
            yield table


SECTIONS = (
    Section("warnings", "Warnings", _warnings, "Every warning of the run, and the limits of the method."),
    Section("inputs", "Inputs", _inputs, "Every input that has an effect, with its source."),
    Section("figures", "All figures", _figures, "Every figure of the system and of each component."),
)
