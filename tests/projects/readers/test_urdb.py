import json

import pytest

import marigrid
from marigrid import InputError
from marigrid.projects.readers.tariffs.urdb import read_field

from plants import load, plant

EVENING = [[0] * 16 + [1] * 5 + [0] * 3] * 12
RECORD = {
    "label": "abc",
    "utility": "Harbour Light",
    "name": "GS-1",
    "energyratestructure": [
        [{"rate": 0.09, "adj": 0.01, "unit": "kWh"}],
        [{"rate": 0.3, "max": 37_200, "unit": "kWh"}, {"rate": 0.5}],
    ],
    "energyweekdayschedule": EVENING,
    "energyweekendschedule": [[0] * 24] * 12,
    "demandratestructure": [[{"rate": 0}], [{"rate": 6}]],
    "demandweekdayschedule": EVENING,
    "demandweekendschedule": EVENING,
    "flatdemandstructure": [[{"rate": 2}], [{"rate": 9}]],
    "flatdemandmonths": [1] + [0] * 11,
    "fixedchargefirstmeter": 2,
    "fixedchargeunits": "$/day",
}


@pytest.fixture
def read(tmp_path):
    def reading(content, encoding="utf-8", **settings):
        (tmp_path / "rate.json").write_text(content if isinstance(content, str) else json.dumps(content), encoding)
        return read_field({"file": "rate.json", **settings}, tmp_path)

    return reading


def test_a_record_is_billed_as_worked_by_hand(read):
    project = plant(days=31, town=load(100), grid={"kind": "grid", "bus": "ac", "tariff": read(RECORD)})
    # Half of the month's energy lies in each tier, so the 11,500 kWh of weekday evenings cost 0.40.
    energy = 62_900 * 0.1 + 11_500 * 0.4
    assert marigrid.simulate(project).summary["electricity_bill"] == pytest.approx(energy + 600 + 900 + 62)


def test_answers_of_the_api_and_of_the_bulk_download_read_alike(read):
    bulk = {key.replace("structure", "Strux").replace("schedule", "Sched"): value for key, value in RECORD.items()}
    bulk["energyrateStrux"] = [{"energyRateTiers": tiers} for tiers in RECORD["energyratestructure"]]
    assert read({"items": [RECORD]}) == read([bulk]) == read(RECORD, "utf-16") == read(RECORD)


def test_one_of_several_is_chosen_by_its_label(read):
    both = {"items": [RECORD, RECORD | {"label": "xyz", "name": "GS-2"}]}
    assert read(both, label="xyz").name == "Harbour Light, GS-2"
    with pytest.raises(InputError, match=r"2 tariffs.*abc \(GS-1\); xyz \(GS-2\)"):
        read(both)


def test_ratchets_minimums_and_metering_are_read(read):
    more = {"lookbackpercent": 0.75, "lookbackrange": 6, "mincharge": 900, "minchargeunits": "$/year"}
    found = read(RECORD | more | {"dgrules": "Buy All Sell All", "demandwindow": 30})
    assert (found.ratchet_fraction, found.ratchet_lookback_months, found.minimum_charge_per_year) == (0.75, 6, 900)
    assert (found.metering, found.demand_interval_min, found.not_modelled) == ("feed-in", 30, "")


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ({"coincidentratestructure": [[{"rate": 3}]]}, "coincident"),
        ({"demandreactivepowercharge": 0.4}, "reactive power"),
        ({"flatdemandunit": "kVA"}, "kVA"),
        ({"fueladjustmentsmonthly": [0.01] * 12}, "fuel adjustments"),
        ({"energyattrs": [{"Climate credit": "-0.006"}]}, "Climate credit"),
        ({"dgrules": "Value of Solar"}, "value of solar"),
        ({"flatdemandstructure": [[{"adj": 2}], [{"rate": 9}]]}, "period 0 of `flatdemandstructure` that has no rate"),
        ({"energyratestructure": [[{"rate": 0.1}], []]}, "period 1 of `energyratestructure` that has no rate"),
    ],
)
def test_what_is_not_modelled_is_named(read, more, named):
    assert named in read(RECORD | more).not_modelled


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{\n'rate'", "not JSON: see line 2"),
        ({"items": [{"name": "GS-1"}]}, "detail=full"),
        (RECORD | {"energyweekdayschedule": [[2] * 24] * 12}, "names period 2"),
        (RECORD | {"energyweekdayschedule": None}, "no `energyweekdayschedule`"),
        (RECORD | {"energyratestructure": [[{"rate": "high"}]]}, "needs a number"),
        (RECORD | {"energyratestructure": [[{"rate": None, "adj": 0.01}], [{"rate": 1}]]}, "period 0 .* empty `rate`"),
        (RECORD | {"demandratestructure": [[{"rate": 0}], [{"rate": ""}]]}, "period 1 .* empty `rate`"),
        (RECORD | {"flatdemandstructure": 5}, "list of periods"),
    ],
)
def test_a_faulty_file_is_refused_with_its_name(read, content, message):
    with pytest.raises(InputError, match=f"rate.json.*{message}"):
        read(content)
