"""Delays and low batteries must not make sets start for nothing."""

import pytest

from marigrid import simulate

from plants import AC, DC, battery, genset, link, load, plant, source


def run(parts, step_s, **settings):
    return simulate(plant(**parts, time={"step_s": step_s}, sections={"power_management": settings}))


def test_a_stop_delay_starts_no_set_that_a_tie_keeps_from_taking_over():
    parts = dict(ac=AC, away=AC, tie=link("bus_tie", "ac", "away", 60), load=load(90))
    parts |= dict(near=genset(500, min_load=0.3), far=genset(100, "away", min_load=0.3))
    assert run(parts, 60, stop_delay_s=300).components["far"]["running_hours"] == 0


def test_a_stop_delay_does_not_keep_the_larger_set_on_as_the_former():
    parts = dict(load=load(110), sun=source(*[0] * 12, *[200] * 12))
    parts |= dict(small=genset(100, min_load=0.3), large=genset(200, min_load=0.3))
    result = run(parts, 60, stop_delay_s=300, grid_forming="online")
    # The changeover waits for ten minutes, and the large set then runs through its delay.
    hours = [result.components[name]["running_hours"] for name in ("small", "large")]
    assert hours == pytest.approx([12 - 10 / 60, 12 + 15 / 60])


def behind_a_tie(load_kw):
    parts = dict(ac=AC, away=AC, tie=link("bus_tie", "ac", "away", 150), load=load(load_kw), cells=battery(270))
    return parts | dict(near=genset(200, min_load=0.3), far=genset(300, "away", min_load=0.3))


BEHIND_AN_INVERTER = dict(ac=AC, dc=DC, inverter=link("converter", "dc", "ac", 600, two_way=False), load=load(220))
BEHIND_AN_INVERTER |= dict(diesel=genset(300, min_load=0.3), cells=battery(270, "dc"), sun=source(60, bus="dc"))
ON_THE_QUAY = dict(ac=AC, quay=AC | {"location": "ashore"}, plug=link("bus_tie", "quay", "ac", 400), load=load(140))
ON_THE_QUAY |= dict(diesel=genset(600, min_load=0.3), cells=battery(450, "quay"))
ON_THE_QUAY |= dict(shore={"kind": "grid", "bus": "quay", "rated_kw": 50, "use": "charge-batteries"})


@pytest.mark.parametrize(
    ("parts", "settings"),
    [
        (behind_a_tie(220), {"strategy": "cycle-charging"}),
        (behind_a_tie(140), {"reserve_of_load": 0.2, "rules": [{"reserve_kw": 80}]}),
        (BEHIND_AN_INVERTER, {"strategy": "cycle-charging"}),
        (ON_THE_QUAY, {"strategy": "best-point"}),
    ],
    ids=["tie", "reserve", "inverter", "quay"],
)
def test_a_fifth_of_the_step_gives_about_as_many_starts(parts, settings):
    coarse, fine = (run(parts, step_s, **settings).summary["genset_starts"] for step_s in (300, 60))
    assert 1 < fine < 1.3 * coarse
