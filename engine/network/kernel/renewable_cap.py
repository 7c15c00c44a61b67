"""The cap on the share of the load that free sources carry.

Each system's allowance is first shared in proportion to what the sources offer. Behind full links that may not do, and
further passes move it to where it is needed.
"""

from .compiling import compiled
from .state.records import FUEL_CELL, LOAD, OF_CHARGE, Pool
from .state.tables import Plant

_MOST_YIELDS = 4


@compiled
def cap_renewables(plant: Plant) -> None:
    """Withhold from the loads of each system what its free sources offer beyond their share."""
    places, control = plant.places, plant.control
    for place in places:
        place.load_kw = place.capacity_kw = 0.0
    for pool in plant.pools:
        system = places[places[pool.bus].system]
        if not places[pool.bus].is_dark:
            system.load_kw += pool.limit_kw if pool.role == LOAD and pool.is_electric else 0.0
            system.capacity_kw += pool.limit_kw if pool.is_renewable else 0.0
    for pool in plant.pools:
        system = places[places[pool.bus].system]
        pool.yields = 0
        allowed_kw = control.renewable_cap * system.load_kw
        if pool.is_renewable and system.capacity_kw > allowed_kw and not places[pool.bus].is_dark:
            pool.withheld_kw = pool.limit_kw * (1.0 - allowed_kw / system.capacity_kw)
            control.withholds = 1


@compiled
def _stop_exports(plant: Plant) -> None:
    """A connection that is giving power cannot take any."""
    places = plant.places
    for place in places:
        place.count = 0
    for pool in plant.pools:
        places[pool.node].count += pool.is_traded and pool.sign > 0.0 and pool.used_kw > 0.0
    for pool in plant.pools:
        if pool.is_traded and pool.sign < 0.0 and places[pool.node].count:
            pool.room_kw = 0.0


@compiled
def _stop_charging(plant: Plant) -> None:
    """On each board where a battery gives power, whether freely, by a plan or from what it keeps back."""
    places, pools = plant.places, plant.pools
    for place in places:
        place.count = 0
    for pool in pools:
        places[places[pool.bus].board].count += pool.is_store and pool.is_electric and pool.used_kw > 0.0
    for store in plant.stores:
        places[places[store.bus].board].count += store.is_battery and pools[store.emergency_pool].used_kw > 0.0
    for store in plant.stores:
        if store.is_battery and places[places[store.bus].board].count:
            pools[store.charge_pool].room_kw = pools[store.refill_pool].room_kw = 0.0
    for band in plant.bands:
        board = places[places[pools[band.pool].bus].board]
        if band.of == OF_CHARGE and plant.stores[band.member].is_battery and board.count:
            pools[band.pool].room_kw = 0.0


@compiled
def release_renewables(plant: Plant) -> None:
    """What was withheld is a surplus. It goes into no battery, tank or grid that is standing in for it."""
    pools = plant.pools
    _stop_exports(plant)
    _stop_charging(plant)
    for pool in pools:
        if not plant.places[pool.bus].is_dark:
            pool.unused_kw = pool.room_kw
            pool.room_kw += pool.withheld_kw
    for store in plant.stores:
        for link in plant.links:
            if link.forward_kind == FUEL_CELL and link.from_bus == store.bus and link.given_kw > 0.0:
                pools[store.charge_pool].room_kw = pools[store.refill_pool].room_kw = 0.0


@compiled
def _move_allowance(plant: Plant) -> bool:
    """From the pools' `spare_kw` to their `asked_kw`, within each system. A pool that gives takes none back."""
    places, has_moved = plant.places, False
    for place in places:
        place.load_kw = place.capacity_kw = 0.0
    for pool in plant.pools:
        places[places[pool.bus].system].load_kw += pool.asked_kw
        places[places[pool.bus].system].capacity_kw += pool.spare_kw
    for pool in plant.pools:
        system = places[places[pool.bus].system]
        moved_kw = min(system.load_kw, system.capacity_kw)
        if moved_kw > plant.control.tolerance_kw:
            pool.withheld_kw += moved_kw * (pool.spare_kw / system.capacity_kw - pool.asked_kw / system.load_kw)
            pool.yields += pool.spare_kw > 0.0
            has_moved = True
    return has_moved


@compiled
def _is_capped(plant: Plant, pool: Pool) -> bool:
    return pool.is_renewable != 0 and pool.yields < _MOST_YIELDS and not plant.places[pool.bus].is_dark


@compiled
def reallot_cap(plant: Plant) -> bool:
    """True if the step must be dispatched again."""
    places, pools, tolerance_kw = plant.places, plant.pools, plant.control.tolerance_kw
    # What a source could not deliver goes to those that could deliver more.
    for pool in pools:
        pool.spare_kw = pool.unused_kw if _is_capped(plant, pool) and pool.unused_kw > tolerance_kw else 0.0
        pool.asked_kw = pool.withheld_kw if _is_capped(plant, pool) and not (pool.spare_kw or pool.yields) else 0.0
    if _move_allowance(plant):
        return True
    # A source beside load that is shed takes the allowance of those elsewhere, which other supplies may replace.
    for place in places:
        place.want_kw = 0.0
    for pool in pools:
        if pool.role == LOAD and pool.is_electric and pool.room_kw > tolerance_kw:
            places[pool.node].want_kw += pool.room_kw
    for pool in pools:
        pool.spare_kw = pool.asked_kw = 0.0
        if _is_capped(plant, pool) and places[pool.node].want_kw > 0.0:
            pool.asked_kw = 0.0 if pool.yields else min(places[pool.node].want_kw, pool.withheld_kw)
        elif _is_capped(plant, pool):
            pool.spare_kw = pool.limit_kw - pool.withheld_kw
    return _move_allowance(plant)
