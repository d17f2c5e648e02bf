"""What a file may leave open. A fault whose pointer is an option's name asks for that option."""

import codecs
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow import ValidationError

from openshop.formats.fields import Choice, Text, Zone
from openshop.formats.instance_schema import about
from openshop.formats.strict import Strict, load_with
from openshop.imports.roles import KINDS, ROLES
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import SECONDS_PER

KILOMETRES_PER = {"metres": 0.001, "kilometres": 1, "miles": 1.609344}
AIMS = ("finish", "travel", "distance", "cost", "balance", "punctuality")


class _Positive(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        number = _number(super()._deserialize(value))
        if not limits.SMALLEST_RATE <= number <= limits.NUMBER:
            raise ValidationError(f"Expected a number above 0, not {quote(value)}.")
        return number


class _Names(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[str]:
        return [name.strip() for name in super()._deserialize(value).split(",")]


class _Durations(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[float]:
        durations = list(map(_number, super()._deserialize(value).split(",")))
        if len(durations) > limits.MACHINES or not all(0 <= time <= limits.NUMBER for time in durations):
            raise ValidationError(f"Expected a number for each crew, such as 10,15, not {quote(value)}.")
        return durations


class _Encoding(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        try:
            name = codecs.lookup(super()._deserialize(value)).name
            "a".encode(name).decode(name, "replace")
        except (LookupError, ValueError):
            name = ""
        if not name or name in ("punycode", "idna"):
            raise ValidationError(f"Expected an encoding such as cp1252 or cp1251, not {quote(value)}.")
        return name


class _Pairs(Text):
    """Such as id=Kunde,ignore=PLZ."""

    def __init__(self, noun: str, keys: Sequence[str], description: str) -> None:
        super().__init__(10_000, metadata=about(description))
        self.noun, self.keys = noun, keys

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[tuple[str, str]]:
        pairs = []
        for part in re.split(r",(?=\s*\w+\s*=)", super()._deserialize(value)):
            key, _equals, name = (text.strip() for text in part.partition("="))
            if key not in self.keys or not name:
                hint = suggestion(key, self.keys) if name else ""
                known = f"The {self.noun}s are {', '.join(self.keys)}."
                raise ValidationError(f"Expected {self.noun}=name, not {quote(part)}.{hint} {known}")
            pairs.append((key, name))
        return pairs


class _Date(Text):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> date:
        text = super()._deserialize(value).strip()
        with suppress(ValueError):
            if 1900 <= (moment := datetime.fromisoformat(text)).year < 9000:
                return moment if len(text) > len("2027-03-01") else moment.date()
        raise ValidationError(f"Expected a date such as 2027-03-01 or 2027-03-01 08:00, not {quote(value)}.")


class _TimeZone(Zone):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        # A plus sign in a query arrives as a space.
        if offset := re.fullmatch(r"([ +-])([01]\d):([0-5]\d)", str(value)):
            ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3]))
            return timezone(-ahead if offset[1] == "-" else ahead)
        return ZoneInfo(super()._deserialize(value))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


class ImportOptionsSchema(Strict):
    """Every value comes as text: from a query, a form or the command line."""

    time_unit = Choice(tuple(SECONDS_PER), metadata=about("The unit of the durations, and of the plan."))
    travel_unit = Choice((*SECONDS_PER, *KILOMETRES_PER), metadata=about("The unit of the travel file."))
    speed_kmh = _Positive(metadata=about("For lat and lon as the crow flies, and for distances."))
    profile = Text(metadata=about("For lat and lon on the routing engine's roads: car, bicycle or foot."))
    speed = _Positive(metadata=about("For x and y without a travel file: their units per unit of time."))
    time_attribute = _Names(metadata=about("The attribute or column with the travel time, or one per crew."))
    duration_columns = _Names(metadata=about("The crews' columns, such as survey,repair."))
    durations = _Durations(
        metadata=about("For a file without durations: the same at each job, such as 10,15.")
    )
    directed = Choice(("true", "false"), metadata=about("Whether a row of from, to and time is one-way."))
    clock = Choice(("h:mm", "m:ss"), metadata=about("How to read 1:30."))
    decimal = Choice(("point", "comma"), metadata=about("The decimal mark, where 1.234 could be either."))
    encoding = _Encoding(metadata=about("Of a table that is neither UTF-8 nor UTF-16, such as cp1252."))
    sheet = Text(metadata=about("The workbook's sheet with the jobs."))
    rounding = Choice(
        ("true", "false"), metadata=about("Whether TSPLIB's and VRPLIB's distances are rounded.")
    )
    kinds = _Pairs("kind", KINDS, "What files or sheets hold, such as jobs=orders.csv,crews=Staff,ignore=#3.")
    columns = _Pairs("role", ROLES, "What columns mean, such as id=Kunde,ignore=PLZ,start=crews:Base.")
    depot = Text(metadata=about("Where the crews start: a place's name, or its two coordinates."))
    aim = Choice(AIMS, metadata=about("What makes a plan good. Default: an early finish."))
    preference = _Positive(metadata=about("The cost of work that its preferred crew does not get."))
    order = _Names(metadata=about("Skills that follow each other at a job, such as survey,repair."))
    date = _Date(
        metadata=about("The first day, for clock times: 2027-03-01, or with a start, 2027-03-01 08:00.")
    )
    time_zone = _TimeZone(metadata=about("For clock times, such as Europe/Berlin or +01:00."))
    date_order = Choice(("dmy", "mdy"), metadata=about("How to read 01/03/2027."))
    plain_times = Choice(
        ("clock", "since_midnight", "since_start"),
        metadata=about("Whether the time 930 is 09:30, or counts from midnight or from the plan's start."),
    )
    explain = Choice(
        ("true", "false", "tables"),
        metadata=about(
            "true: the answer also says how each column was read, and has the `reading` to save. "
            "tables: also their first rows."
        ),
    )


@dataclass(frozen=True)
class ImportOptions:
    time_unit: str | None = None
    travel_unit: str | None = None
    speed_kmh: float | None = None
    profile: str | None = None
    speed: float | None = None
    time_attribute: list[str] | None = None
    duration_columns: list[str] | None = None
    durations: list[float] | None = None
    directed: str | None = None
    clock: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    rounding: str | None = None
    kinds: Sequence[tuple[str, str]] = ()  # kinds and names of tables
    columns: Sequence[tuple[str, str]] = ()  # roles and headings
    depot: str | None = None
    aim: str | None = None
    preference: float | None = None
    order: list[str] | None = None
    date: "date | None" = None
    time_zone: tzinfo | None = None
    date_order: str | None = None
    plain_times: str | None = None
    explain: str | None = None


def read_import_options(given: Mapping[str, str | None]) -> ImportOptions:
    """An empty value counts as not given."""
    return ImportOptions(
        **load_with(ImportOptionsSchema(), {name: text for name, text in given.items() if text})
    )


def ask(option: str, reason: str) -> InvalidInput:
    field = ImportOptionsSchema().fields[option]
    choices = f": {', '.join(field.choices[:-1])} or {field.choices[-1]}" if isinstance(field, Choice) else ""
    return InvalidInput.at(f"/{option}", f"{reason} Give {option}{choices}.")


def ask_all(questions: Sequence[InvalidInput]) -> InvalidInput:
    return InvalidInput(*(question.errors[0] for question in questions))
