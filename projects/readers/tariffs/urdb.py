"""A rate schedule from the JSON of OpenEI's Utility Rate Database (URDB): an answer of its API, or a bulk record."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from unicodedata import normalize

from ....engine.components.electrical.tariffs.rates import RateSchedule
from ....engine.core.errors import InputError, unknown_name
from ....engine.core.quantities import shown
from ....engine.model.calendar import MONTHS
from ..tables.encoding import to_utf8
from ..tables.source import locate, unpack

Record = dict[str, Any]

_SETTINGS = ("file", "label", "encoding")
_LARGEST_BYTES = 2**29
_KW_PER_HP = 0.745699872
_STRUCTURES = ("energyratestructure", "demandratestructure", "flatdemandstructure")
# The bulk download and older versions of the API name some things differently.
_SYNONYMS = {
    "ratename": "name",
    "utilityname": "utility",
    "demandrateunits": "demandrateunit",
    "flatdemandunits": "flatdemandunit",
    "demandreactpwrcharge": "demandreactivepowercharge",
}
_TIER_UNITS = {"kwh": "kwh", "kwhdaily": "kwh-per-day", "kwh/kw": "kwh-per-kw", "kwh/kwdaily": "kwh-per-kw-day"}
_METERING = {
    "net metering": "net-energy",
    "net billing instantaneous": "net-billing",
    "net billing hourly": "net-billing-hourly",
    "buy all sell all": "feed-in",
}
_NOT_MODELLED = {
    "coincidentratestructure": "the demand charge at the time of the utility's own peak (coincident rates).",
    "demandreactivepowercharge": "the charge for reactive power.",
    "demandratchetpercentage": "the ratchet percentages by month. Enter the ratchet in the tariff editor.",
    "fixedchargeeaaddl": "the fixed charge for each further meter.",
}
_FREE_TEXT = {"energy": "energy", "demand": "demand", "fixed": "fixed charges"}


def read_field(reference: Mapping[str, Any], base: Path) -> RateSchedule:
    """Of a file with several tariffs, the setting `label` picks one by its label or its name."""
    for setting in reference:
        if setting not in _SETTINGS:
            raise InputError(unknown_name("setting", setting, _SETTINGS), field=setting)
    path = locate(str(reference["file"]), base)
    try:
        schedule = _Conversion(_chosen(_records(path, reference.get("encoding")), reference.get("label"))).schedule()
        for fault in schedule.faults():
            raise fault
    except InputError as refused:
        field = refused.field if refused.field in _SETTINGS else None
        raise InputError(f"{path.name}: {refused.message if field else refused}", field=field) from None
    return schedule


def looks_like_urdb(text: bytes) -> bool:
    """By the start of a file, in any of the usual encodings."""
    return re.search(rb'"(energy|demand)(ratestru|week(day|end)sched)', text.replace(b"\0", b"").lower()) is not None


def tariffs_in(path: Path) -> dict[str, str]:
    """Their names, by the `label` that picks each."""
    records = _records(path, None)
    return {str(one.get("label", one.get("name", ""))): str(one.get("name", "No name")) for one in records}


def _records(path: Path, encoding: str | None) -> list[Record]:
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise InputError("it is too large. Save the one tariff that you need from OpenEI.")
        text = to_utf8(unpack(path.read_bytes()), encoding)[0].decode().lstrip("\ufeff").rstrip("\x1a\0 \t\r\n")
        content = json.loads(text)
    except OSError as failure:
        raise InputError(f"it cannot be read: {failure.strerror}.") from None
    except json.JSONDecodeError as failure:
        raise InputError(f"it is not JSON: see line {failure.lineno}. Download the tariff as JSON again.") from None
    except (RecursionError, UnicodeDecodeError):
        raise InputError("it is not a tariff. Download the tariff as JSON again.") from None
    if isinstance(content, dict):
        content = content.get("items", content.get("urdb_response", content))
    found = [_normalised(item) for item in (content if isinstance(content, list) else [content])]
    records = [record for record in found if any(record.get(key) for key in _STRUCTURES)]
    if not records:
        raise InputError("it holds no URDB tariff with rates. Ask OpenEI for `detail=full`.")
    return records


def _normalised(item: Any) -> Record:
    record = {}
    for key, value in item.items() if isinstance(item, dict) else ():
        name = re.sub("sched$", "schedule", key.casefold().replace("strux", "structure"))
        if value not in (None, "", []):
            record[_SYNONYMS.get(name, name)] = value
    if isinstance(record.get("_id"), dict):
        record.setdefault("label", record["_id"].get("$oid"))
    return record


def _chosen(records: list[Record], label: Any) -> Record:
    matching = [one for one in records if label is None or str(label) in (one.get("label"), one.get("name"))]
    if len(matching) == 1:
        return matching[0]
    listed = "; ".join(f"{one.get('label', '')} ({one.get('name', 'no name')})" for one in (matching or records)[:8])
    problem = f"it holds {len(matching)} tariffs" if matching else f"it holds no tariff {shown(label)}"
    raise InputError(f"{problem}. Set `label` to one of: {listed}.", field="label")


def _number(value: Any, place: str) -> float:
    try:
        if not isinstance(value, bool) and math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError):
        pass
    raise InputError(f"`{place}` needs a number, not {shown(value)}.")


def _holds_a_charge(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_holds_a_charge(item) for key, item in value.items() if key not in ("unit", "max"))
    return any(map(_holds_a_charge, value)) if isinstance(value, list) else value not in (None, 0, "0", "")


class _Conversion:
    def __init__(self, record: Record) -> None:
        self._record = record
        self._left_out = [text for key, text in _NOT_MODELLED.items() if _holds_a_charge(record.get(key))]

    def schedule(self) -> RateSchedule:
        record = self._record
        values = self._energy() | self._demand() | self._flat_demand() | self._ratchet() | self._fixed()
        if not values.get("energy_rates"):
            self._left_out.append("it has no energy rates, so the connection's own price is used.")
        if window_min := self._number("demandwindow"):
            values["demand_interval_min"] = window_min
        rules = str(record.get("dgrules", "net metering" if record.get("usenetmetering") else "")).casefold()
        if rules and rules not in _METERING:
            self._left_out.append(f"the rule for export, '{rules}'. Choose the metering on the connection.")
        self._left_out += self._remarks()
        return RateSchedule(
            name=", ".join(str(record[key]) for key in ("utility", "name") if key in record),
            metering=_METERING.get(rules, "net-billing"),
            currency="USD" if record.get("country") == "USA" else "",
            not_modelled="\n".join(dict.fromkeys(" ".join(line.split()) for line in self._left_out)),
            **values,
        )

    def _number(self, key: str) -> float:
        return _number(self._record.get(key, 0.0), key)

    def _tiers(self, key: str) -> list[list[Record]]:
        """By period, each tier with its adjustment in its rate, and no limit on the last."""
        periods = []
        structure = self._record.get(key, [])
        for number, period in enumerate(structure if isinstance(structure, list) else [None]):
            listed = next(iter(period.values()), None) if isinstance(period, dict) else period
            if not isinstance(listed, list) or not all(isinstance(tier, dict) for tier in listed):
                raise InputError(f"`{key}` must be a list of periods, each a list of tiers.")
            tiers = []
            for given in listed or [{}]:
                tier = {name: _number(given[name], key) for name in ("max", "sell") if given.get(name) is not None}
                rate = self._rate(given, f"period {number} of `{key}`")
                limit = tier.get("max") if 0 < tier.get("max", 0) < 1e12 else None
                tiers.append({**tier, "rate": rate, "max": limit, "unit": given.get("unit")})
            tiers[-1]["max"] = None
            periods.append(tiers)
        return periods

    def _rate(self, tier: Record, place: str) -> float:
        """The database leaves out some rates that are zero, so a missing one is named. An empty one is unknown."""
        adjustment = 0.0 if tier.get("adj") in (None, "") else _number(tier["adj"], "adj")
        if "rate" not in tier:
            billed = "is billed at its adjustment alone" if adjustment else "is taken as free"
            self._left_out.append(f"a tier in {place} that has no rate, and {billed}.")
            return adjustment
        if tier["rate"] in (None, ""):
            raise InputError(f"a tier in {place} has an empty `rate`. Enter its price in the file, or 0 if it is free.")
        return _number(tier["rate"], "rate") + adjustment

    def _maps(self, subject: str, periods: int) -> Record:
        values = {}
        for days, name in (("weekday", f"{subject}_weekdays"), ("weekend", f"{subject}_weekends")):
            key = f"{subject}{days}schedule"
            months = self._record.get(key)
            if months is None:
                if periods > 1 and days == "weekday":
                    raise InputError(f"it has {periods} {subject} periods, and no `{key}` to say when each holds.")
                if periods > 1:
                    self._left_out.append(f"it has no `{key}`, so weekends are billed as weekdays.")
                continue
            if not isinstance(months, list) or len(months) != 12 or not all(isinstance(row, list) for row in months):
                raise InputError(f"`{key}` needs a row of hours for each of 12 months.")
            values[name] = [[self._period(number, periods, key) + 1 for number in row] for row in months]
        return values

    @staticmethod
    def _period(value: Any, periods: int, key: str) -> int:
        if (number := _number(value, key)) not in range(periods):
            raise InputError(f"`{key}` names period {number:g}, and the rates have only 0 to {periods - 1}.")
        return int(number)

    def _energy(self) -> Record:
        periods, rows = self._tiers("energyratestructure"), []
        for number, tiers in enumerate(periods, start=1):
            unit = "kwh"
            for tier in tiers:
                unit = re.sub("[ .]", "", normalize("NFKC", str(tier["unit"] or unit)).casefold())
                if unit not in _TIER_UNITS and tier["max"]:
                    if not unit.startswith(("kwh/hp", "kwh/kva")):
                        raise InputError(f"a tier's limit is in {shown(tier['unit'])}. It must be kWh, or kWh/kW.")
                    self._left_out.append(f"energy tiers in '{tier['unit']}', whose limits are taken as kWh/kW.")
                rows.append(
                    {
                        "period": number,
                        "price_per_kwh": round(tier["rate"], 12),
                        "up_to": tier["max"],
                        "up_to_unit": _TIER_UNITS.get(re.sub("/(hp|kva)", "/kw", unit), "kwh"),
                        "export_price_per_kwh": tier.get("sell"),
                    }
                )
            if len({tier["sell"] for tier in tiers if "sell" in tier}) > 1:
                self._left_out.append("export prices by tier. The first tier's is paid for all export.")
        return {"energy_rates": rows, **self._maps("energy", len(periods))} if rows else {}

    def _demand_rows(self, tiers: list[Record], unit_key: str, days: float) -> Iterator[Record]:
        for tier in tiers:
            unit = str(tier["unit"] or self._record.get(unit_key) or self._record.get("demandunits", "kW")).casefold()
            if not unit.startswith(("kw", "hp")) and tier["rate"]:
                self._left_out.append(f"the power factor. Demand in '{unit.replace('kva', 'kVA')}' is billed as kW.")
            if tier["rate"] < 0:
                self._left_out.append("a negative demand rate, which is taken as zero.")
            size_kw = _KW_PER_HP if unit.startswith("hp") else 1.0
            price = max(tier["rate"], 0.0) / size_kw * (days if "daily" in unit else 1.0)
            yield {"price_per_kw": round(price, 12), "up_to_kw": tier["max"] and tier["max"] * size_kw}

    def _demand(self) -> Record:
        periods = self._tiers("demandratestructure")
        rows = [
            {"period": number, **row}
            for number, tiers in enumerate(periods, start=1)
            for row in self._demand_rows(tiers, "demandrateunit", 365 / 12)
        ]
        return {"demand_rates": rows, **self._maps("demand", len(periods))} if rows else {}

    def _flat_demand(self) -> Record:
        periods = self._tiers("flatdemandstructure")
        if not periods:
            return {}
        by_month = self._record.get("flatdemandmonths", [0] * 12 if len(periods) == 1 else None)
        if not isinstance(by_month, list) or len(by_month) != 12:
            raise InputError("`flatdemandmonths` needs the flat demand period of each of 12 months.")
        numbers = [self._period(value, len(periods), "flatdemandmonths") for value in by_month]
        rows = []
        for number in dict.fromkeys(numbers):
            months = [name for name, own in zip(MONTHS, numbers, strict=True) if own == number]
            tiers = self._demand_rows(periods[number], "flatdemandunit", 365 / 12)
            rows += [{"months": months if len(months) < 12 else [], **tier} for tier in tiers]
        return {"flat_demand_rates": rows}

    def _ratchet(self) -> Record:
        share = self._number("lookbackpercent")
        if not share:
            return {}
        flags = self._record.get("lookbackmonths", [False] * 12)
        if not isinstance(flags, list) or len(flags) != 12:
            raise InputError("`lookbackmonths` needs true or false for each of 12 months.")
        return {
            "ratchet_fraction": share / 100 if share > 1 else share,
            "ratchet_lookback_months": self._number("lookbackrange") or 11,
            "ratchet_months": [name for name, flag in zip(MONTHS, flags, strict=True) if flag in (True, "1", "true")],
            "ratchet_by_period": not _holds_a_charge(self._record.get("flatdemandstructure")),
        }

    def _fixed(self) -> Record:
        values = {
            "fixed_charge_per_month": self._number("fixedmonthlycharge"),
            "minimum_charge_per_month": self._number("minmonthlycharge"),
            "minimum_charge_per_year": self._number("annualmincharge"),
        }
        if fixed := self._number("fixedchargefirstmeter"):
            per = self._per("fixedchargeunits")
            values["fixed_charge_per_month"] = {"day": 0.0, "month": fixed, "year": fixed / 12}[per]
            values["fixed_charge_per_day"] = fixed if per == "day" else 0.0
        if minimum := self._number("mincharge"):
            per = self._per("minchargeunits")
            name = "minimum_charge_per_year" if per == "year" else "minimum_charge_per_month"
            values[name] = minimum * 365 / 12 if per == "day" else minimum
        return values

    def _per(self, key: str) -> str:
        unit = str(self._record.get(key, "$/month"))
        if (per := unit.rpartition("/")[2].strip().casefold()) not in ("day", "month", "year"):
            raise InputError(f"`{key}` must be $/day, $/month or $/year, not {shown(unit)}.")
        return per

    def _remarks(self) -> Iterator[str]:
        """What the database holds only as text."""
        record = self._record
        if _holds_a_charge(record.get("fueladjustmentsmonthly")):
            yield "the fuel adjustments by month. Enter their mean as the connection's surcharge."
        if str(record.get("servicetype", "")).casefold() in ("delivery", "energy"):
            yield f"it covers {record['servicetype'].casefold()} alone. Enter the rest as the connection's surcharge."
        for subject, words in _FREE_TEXT.items():
            listed = record.get(f"{subject}attrs") or record.get(f"{subject}keyvals")
            entries = [entry for entry in listed if isinstance(entry, dict)] if isinstance(listed, list) else []
            pairs = [
                pair for one in entries for pair in ([(one["key"], one.get("val"))] if "key" in one else one.items())
            ]
            if pairs:
                yield f"the remarks on {words}: {'; '.join(f'{name}: {text}' for name, text in pairs)}."
