"""`jobs[].durations`: an entry for each skill, which is a number, null, or an object by machine."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from openshop.formats.bulk_fields import PerMachine, Ragged
from openshop.formats.fields import ColumnError, Number, as_list, load_by_name, plain, types_of
from openshop.formats.id_index import IdIndex
from openshop.formats.strict import pointer_token
from openshop.model import limits
from openshop.model.errors import InvalidInput
from openshop.model.numeric import Floats
from openshop.model.rules import Operation

Column = Ragged | list[Any]  # the jobs' own values, where there is an object among them


class _Entry(Number):
    def __init__(self) -> None:
        super().__init__(allow_none=True)
        self.number = Number(allow_none=True)
        by_machine = {"type": "object", "additionalProperties": dict(self.number.metadata)}
        self.metadata = {"anyOf": [dict(self.number.metadata), by_machine]}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if isinstance(value, Mapping):
            return load_by_name(self.number.deserialize, value)
        return super()._deserialize(value)


class Durations(PerMachine):
    """A list with an entry per skill, or an object by skill."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(_Entry(), **kwargs)
        many = {name: self.metadata.pop(name) for name in ("type", "items", "minItems", "maxItems")}  # type: ignore[attr-defined]
        by_skill = {"type": "object", "additionalProperties": many["items"]}
        self.metadata = {"anyOf": [many, by_skill], **self.metadata}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if isinstance(value, Mapping):
            return load_by_name(self.number.deserialize, value)
        return super()._deserialize(
            as_list(value, "a list with one number per machine, or an object by skill")
        )

    def column(self, values: list[Any]) -> Any:
        """With an object among them, they stay as they are until the skills and machines are known."""
        if not _any_object(values):
            try:
                return super().column(values)
            except ColumnError:
                pass  # an entry may be an object
        rows = values if types_of(values) <= {dict, list} else list(map(plain, values))
        lengths = [len(row) for row in rows if type(row) is list]
        if not all(kind is list or issubclass(kind, Mapping) for kind in types_of(rows)):
            raise ColumnError
        if lengths and not 0 < min(lengths) <= max(lengths) <= limits.MACHINES_WITH_SKILLS:
            raise ColumnError
        entries = list(_entries(rows))
        if _any_object(entries):
            entries = list(_entries(entry if isinstance(entry, Mapping) else [entry] for entry in entries))
        self.number.column(entries)
        return rows


def names_machines(given: Column) -> bool:
    """Whether any entry is an object by machine."""
    return not isinstance(given, Ragged) and _any_object(_entries(given))


def read_durations(given: Column, skills: IdIndex, what: str) -> Floats:
    """(skills, jobs), with the least time of an entry by machine. `what` is "skill" or "machine"."""
    count = len(skills.ids)
    if not count:
        raise InvalidInput.at("/skills", "Expected at least one skill.")
    jobs = len(given.lengths) if isinstance(given, Ragged) else len(given)
    limits.enforce(count * jobs, limits.OPERATIONS, f"operations (jobs × {what}s)", "/jobs")
    if not isinstance(given, Ragged):
        rows = [
            row if isinstance(row, list) else _by_skill(row, job, skills, what)
            for job, row in enumerate(given)
        ]
        entries = list(chain.from_iterable(rows))
        if _any_object(entries):
            entries = [_least(entry) if isinstance(entry, Mapping) else entry for entry in entries]
        given = Ragged(np.array(entries, float), np.array(list(map(len, rows)), np.intp))
    if what == "machine" and jobs:
        longest = int(given.lengths.argmax())
        limits.enforce(given.lengths[longest], limits.MACHINES, "machines", f"/jobs/{longest}/durations")
    return given.by_machine(count, "/jobs/{}/durations", what)


def read_machine_durations(
    given: Column, skills: IdIndex, machines: IdIndex
) -> dict[Operation, dict[int, float]]:
    """The entries by machine, of a column that `read_durations` has accepted."""
    found = {}
    for job, row in enumerate(() if isinstance(given, Ragged) else given):
        for key, entry in row.items() if isinstance(row, Mapping) else enumerate(row):
            if isinstance(entry, Mapping):
                skill = skills.positions[str(key)] if isinstance(row, Mapping) else key
                pointer = f"/jobs/{job}/durations/{pointer_token(key)}"
                found[Operation(job, skill)] = _by_machine(entry, machines, pointer)
    return dict(sorted(found.items()))


def _by_machine(entry: Mapping[Any, Any], machines: IdIndex, pointer: str) -> dict[int, float]:
    times = {}
    for name, time in entry.items():
        machine = machines.positions.get(str(name))
        if machine is None:
            machine = machines.position(name, "machine", f"{pointer}/{pointer_token(name)}")
        if time is not None:
            times[machine] = float(time)
    if not times:
        detail = "Expected the time of at least one machine. For a skill that is not needed, give null."
        raise InvalidInput.at(pointer, detail)
    return dict(sorted(times.items()))


def _by_skill(durations: Mapping[Any, Any], job: int, skills: IdIndex, what: str) -> list[Any]:
    row = [None] * len(skills.ids)
    for name, time in durations.items():
        skill = skills.positions.get(str(name))
        if skill is None:
            skill = skills.position(name, what, f"/jobs/{job}/durations/{pointer_token(name)}")
        row[skill] = time
    return row


def _least(by_machine: Mapping[Any, Any]) -> float | None:
    return min((time for time in by_machine.values() if time is not None), default=None)


def _entries(rows: Iterable[Any]) -> Iterable[Any]:
    return chain.from_iterable(row if isinstance(row, list) else row.values() for row in rows)


def _any_object(values: Iterable[Any]) -> bool:
    return any(issubclass(kind, Mapping) for kind in types_of(values))
