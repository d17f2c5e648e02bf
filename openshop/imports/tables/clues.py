"""The names that one table offers to another: a column that holds them shows its role by its values."""

from collections.abc import Iterable
from typing import NamedTuple

from openshop.imports.tables.headings import key_of, parts_of
from openshop.imports.tables.table import Column, Table
from openshop.imports.tables.values import Values


class Clues(NamedTuple):
    """Each as `key_of` gives it."""

    crews: frozenset[str] = frozenset()  # empty only where there is no table of crews
    skills: frozenset[str] = frozenset()
    places: frozenset[str] = frozenset()


def skill_names(column: Column) -> list[str]:
    """What a column of yes and no may stand for: its whole heading, or "gas" in "Gas service"."""
    core = column.heading.without("skill", "skills", "service", "allowed")
    return [key_of(column.name), "".join(word for word in core.words if word not in ("has", "is", "do"))]


def gather_clues(crews: Table | None, places: Iterable[object]) -> Clues:
    """The crews' columns have no roles yet, so any of their texts may be a name."""
    names, skills = set(), set()
    for column in crews.columns if crews else ():
        values = Values(column, crews.below_header if crews else [])
        if column.heading.has("skills", "skill"):
            skills |= {key_of(part) for text in values.texts for part in parts_of(text)}
        elif values and values.flags:
            skills.update(skill_names(column))
        else:
            names |= set(map(key_of, values.texts))
    crew_names = frozenset(names | {""} if crews else ())
    return Clues(crew_names, frozenset(skills), frozenset(key_of(str(name)) for name in places))
