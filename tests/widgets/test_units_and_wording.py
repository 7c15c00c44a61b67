"""The window and the report in the reader's own units and words."""

import pytest
from PySide6.QtCore import Qt

from marigrid.engine.core.display_units import Units
from marigrid.engine.core.fields import Number
from marigrid.engine.core.problems import warning
from marigrid.engine.model.studies.variables import Limit, Variable
from marigrid.engine.views.in_units import text_in_units
from marigrid.engine.views.messages import problem_text, without_advice
from marigrid.engine.views.studies.columns import limit_text
from marigrid.widgets.editors.rows import RowsEditor
from marigrid.widgets.importing.form import SettingsForm
from marigrid.widgets.studies.cards import LimitCard, VariedCard
from marigrid.widgets.studies.proposals import proposed_row

from plants import H2, genset, load, plant

US = {"about": {"unit_system": "us", "volume_unit": "us-gallons"}}


@pytest.fixture(scope="module")
def site():
    tide = {"kind": "tide", "given_by": "constituents", "constituents": [{"name": "M2", "amplitude_m": 3.048}]}
    tank = {"kind": "hydrogen_tank", "bus": "h2", "capacity_kg": 100, "name": "Keep 5 m clear"}
    ac = {"kind": "bus", "carrier": "ac"}
    return plant(sections=US, ac=ac, h2=H2, load=load(1), set=genset(5), tide=tide, tank=tank)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("30.48 × 3.048 m", "100 × 10 ft"),
        ("2 × (30.48 × 3.048 m)", "2 × (100 × 10 ft)"),
        ("leaves the -10 to 45 °C at which", "leaves the 14 to 113 °F at which"),
        ("1,000 kg, 5 min, 3 m/s2, 40 kW, 7 t and “5 m”", "2,205 lb, 5 min, 3 m/s2, 40 kW, 7 t and “5 m”"),
    ],
)
def test_amounts_in_a_sentence_are_converted(text, shown):
    assert text_in_units(text, Units("us")) == shown and text_in_units(text, Units()) == text


def test_a_warning_is_converted_and_a_name_is_not(site):
    text = problem_text(warning("any", "", "is 3.048 m from Keep 5 m clear.", "tide"), site)
    assert text.endswith("is 10 ft from Keep 5 m clear.")


def test_a_table_is_shown_typed_and_pasted_in_feet(qtbot, site):
    editor = RowsEditor(site.block("tide").fields()["constituents"], site)
    qtbot.addWidget(editor)
    editor.set_value(site["tide.constituents"])
    cell = editor.model.index(0, 1)
    assert (editor.model.headerData(1, Qt.Orientation.Horizontal), cell.data()) == ("Amplitude (ft)", "10")
    editor.model.setData(cell, "5")
    editor.paste("Name\tAmplitude (m)\nS2\t2")
    editor.paste("K1\t1", whole=True)
    assert [row.amplitude_m for row in editor.value()] == pytest.approx([1.524, 2, 0.3048])


def test_a_range_and_a_limit_are_typed_in_us_units(qtbot, site):
    card, limit = VariedCard(), LimitCard()
    card.project = limit.project = site
    card.row, limit.row = proposed_row(Variable, site, "tank.capacity_kg"), Limit(figure="fuel_l", at_most=3785.411784)
    for one in (card, limit):
        qtbot.addWidget(one)
        one.refresh()
    assert [card.edits[name].text() for name in ("low", "high", "step")] == ["0", "450", "50"]
    assert card.labels["high"].text() == "To (lb)" and card.note.text() == "Now 220.462 lb. Values to try: 10."
    assert card.parsed("high", "1000") == pytest.approx(453.59237) == 10 * card.parsed("step", "100")
    assert limit.edits["at_most"].text() == "1000" and limit_text(site, limit.row).endswith("at most 1,000 gal")


def test_a_step_in_temperature_has_no_offset(qtbot, site):
    card = VariedCard()
    qtbot.addWidget(card)
    field = Number("", "", unit="°C", minimum=-50)
    card.project = site
    assert (card.number_in(field, "low", "50"), card.number_in(field, "step", "9")) == pytest.approx((10, 5))
    assert card.text_of(field, "step", 5.0) == "9"


@pytest.mark.parametrize(
    ("message", "worded"),
    [
        (
            'Set decimal = "." to confirm this, or "," for thousands.',
            "Set “Decimal mark” to “Point: 1,234.5” to confirm this, or “Comma: 1.234,5” for thousands.",
        ),
        ("If it is a value, set missing = [].", "If it is a value, set “Missing codes” to “None”."),
        ('Set unit = "W" or "kW".', "Set “Unit” to “W” or “kW”."),
        ('Or set columns = {air_temperature = "T2"}.', "Or choose the column beside “Air temperature”."),
        ("The set zones differ by step.", "The set zones differ by step."),
    ],
)
def test_the_import_dialog_names_its_own_rows(qtbot, message, worded):
    qtbot.addWidget(form := SettingsForm())
    assert form.worded(message) == worded


@pytest.mark.parametrize(
    ("advice", "is_kept"),
    [
        ("Give it a Calendar life, under Ownership.", False),
        ("If that is not meant, take it out of use in diesel.", False),
        ("Use of the battery is light.", True),
        ("Keep 5 m clear stands full.", True),
    ],
)
def test_a_report_does_not_tell_its_reader_what_to_enter(site, advice, is_kept):
    said = "Set 1 runs for 1.5 h. It hardly ages."
    assert without_advice(f"{said} {advice}", site) == (f"{said} {advice}" if is_kept else said)
