import numpy as np

from marigrid import Series

from general_plant import having
from plants import AC, DC, H2, OSAKA, battery, genset, link, load, plant, source

SUPPLY = {"kind": "hydrogen_supply", "bus": "h2"}
WINDY = {"sun": source(*[0] * 8, *[500] * 8, *[0] * 8), "diesel": genset(300)}
HEATER = {"from_bus": "ac", "to_bus": "heat", "rated_kw": 40, "life_years": 10}


def unequal_sets():
    flicker = {"kind": "load", "bus": "ac", "series": Series(np.repeat(np.tile([150.0, 50.0], 144), 15), "kW", 60)}
    return plant(days=3, time={"step_s": 60}, load=flicker, small=genset(100), large=genset(180))


def equal_sets_and_a_battery():
    parts = dict(load=load(20), diesel=genset(100, min_load=0.3), battery=battery(200))
    return plant(time={"step_s": 600}, **parts)


def steady_pair():
    return plant(days=4, load=load(50), diesel=genset(100, count=2))


def sun_and_a_set():
    return plant(load=load(50), sun=source(80, 0), diesel=genset(100, min_load=0.3))


def hydrogen_ship():
    parts = dict(load=load(10), shore={"kind": "grid", "bus": "ac"}, cell=link("fuel_cell", "h2", "ac"), supply=SUPPLY)
    return plant(ac=AC, h2=H2, sections={"about": {"application": "vessel"}}, **parts)


def hydrogen_island():
    parts = dict(load=load(10), diesel=genset(100), cell=link("fuel_cell", "h2", "ac"), supply=SUPPLY)
    return plant(ac=AC, h2=H2, **parts)


def quay():
    batteries = dict(buffer=battery(100, "it", initial_soc=1), aboard=battery(100, "ship"))
    return plant(it=DC, ship=DC, load=load(1, bus="ship"), plug=link("cable", "it", "ship"), **batteries)


def formed_by(**parts):
    return lambda: plant(ac=AC, dc=DC, h2=H2, load=load(20), sun=source(50, 10), supply=SUPPLY, **parts)


PLANTS = {
    "power_management": [
        *(unequal_sets, equal_sets_and_a_battery, steady_pair),
        *(sun_and_a_set, hydrogen_ship, hydrogen_island),
    ],
    "bus": [quay],
    "battery": [formed_by(it=battery(50))],
    "converter": [formed_by(it=link("converter", "dc", "ac"), cells=battery(50, "dc"))],
    "fuel_cell": [formed_by(it=link("fuel_cell", "h2", "ac", 50, degradation_per_1000_h=0.01))],
    "electric_boiler": [having("electric_boiler", WINDY, **HEATER)],
    "heat_pump": [having("heat_pump", WINDY | {"north": OSAKA | {"monthly_air_temperature_c": [-5] * 12}}, **HEATER)],
    "heat_store": [
        having(
            "heat_store",
            WINDY | {"element": link("electric_boiler", "ac", "heat")},
            bus="heat",
            capacity_kwh=5000,
            life_years=10,
        )
    ],
}
VALUES = {"heat_pump.weather": ["north"], "power_management.changeover_min": [30], "fuel_cell.hours_run": [5000]}
