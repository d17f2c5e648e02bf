"""Who does each job: the crew that must, those that may or may not, the preferred ones, and groups."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from openshop.imports.crews.crew_table import CrewTable
from openshop.imports.jobs.entries import Entry
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.tables.headings import key_of, parts_of
from openshop.imports.tables.roles import Roles, cell_text
from openshop.imports.tables.source import Source
from openshop.imports.tables.table import Column
from openshop.model.errors import quote, suggestion

Json = dict[str, Any]
_LISTS = {"allowed": "allowed_machines", "forbidden": "forbidden_machines"}


def add_staffing(
    document: Json, jobs: JobTable, crews: CrewTable | None, skills: list[str], preference: float
) -> None:
    """`preference` is what it costs where a preferred crew does not get the work."""
    if not jobs.found.one("crew", "prefers", "group", *_LISTS):
        return
    staff = _Staff(document.get("machines", []), crews)
    pins, groups = list[Json](), defaultdict[tuple[str, int], list[str]](list)
    for job, entry in zip(document["jobs"], jobs.jobs, strict=True):
        pins += ({"job": job["id"], **pin} for pin in _pins(jobs, entry, staff, skills))
        for role, field in _LISTS.items():
            for source in jobs.filled(entry, role):
                job[field] = [machine["id"] for machine in staff.named_in(source)]
        for source in jobs.filled(entry, "prefers"):
            job["prefers"] = {
                "machines": [machine["id"] for machine in staff.named_in(source)],
                "penalty": preference,
            }
        for source in jobs.filled(entry, "group"):
            for skill in entry.skills:
                groups[source.text.casefold(), skill].append(job["id"])
    if pins:
        document["pins"] = pins
    # Whoever has another skill is another person, so each skill of a group has its own crew.
    if shared := [{"jobs": ids, "skill": skills[skill]} for (_, skill), ids in groups.items() if ids[1:]]:
        document["groups"] = shared


def doubt_shared_texts(jobs: JobTable, crews: CrewTable) -> None:
    """A region or a type of vehicle that both tables name is likely to limit who does what."""

    def kinds(found: Roles, column: Column) -> set[str]:
        return {key_of(part) for text in found.values[column].texts for part in parts_of(text)}

    def guessed(found: Roles) -> dict[Column, set[str]]:
        columns = (column for column in found.having("detail") if column not in found.given)
        return {
            column: kinds(found, column)
            for column in columns
            if not (column.heading.has("address", "postcode") or found.values[column].numeric)
        }

    offered = guessed(crews.found)
    for column, needed in guessed(jobs.found).items():
        for other in (
            other for other, own in offered.items() if len(needed) > 1 and 2 * len(needed & own) > len(needed)
        ):
            what = f"kept only as details, though {other} in {crews.table.name} has the same values"
            jobs.found.doubt([column], what, "If they must agree, give them the roles skill and skills.")


class _Staff:
    """The machines by their names, and by any text that is theirs alone, such as a staff number."""

    def __init__(self, machines: list[Json], crews: CrewTable | None) -> None:
        self.machines = machines
        aliases = [
            (key_of(text), position)
            for position, crew in enumerate(crews.crews if crews else ())
            for column in (crews.found.having("detail", "crew") if crews else ())
            if (text := cell_text(crew.rows[0], column))
        ]
        counts = Counter(alias for alias, _ in set(aliases))
        self._by_key = {alias: machines[position] for alias, position in aliases if counts[alias] == 1}
        self._by_key |= {key_of(machine["id"]): machine for machine in machines}
        self.are_skills = crews is None

    def named_in(self, source: Source) -> list[Json]:
        names = [source.text] if key_of(source.text) in self._by_key else parts_of(source.text)
        for name in (name for name in names if key_of(name) not in self._by_key):
            hint = suggestion(name, (machine["id"] for machine in self.machines))
            raise source.misread(f"There is no crew {quote(name)}.{hint}")
        return list(
            {id(machine): machine for machine in map(self._by_key.__getitem__, map(key_of, names))}.values()
        )


def _pins(jobs: JobTable, entry: Entry, staff: _Staff, skills: list[str]) -> Iterator[Json]:
    parts = [([skill], row) for skill, row in entry.parts] or [(entry.skills, entry.row)]
    for column in jobs.found.having("crew"):
        for own, row in parts:
            source, left = Source(jobs.table, row, column), [skills[skill] for skill in own]
            for machine in staff.named_in(source) if source.text else ():
                has = [machine["id"]] if staff.are_skills else machine.get("skills", left)
                if not (done := [skill for skill in left if skill in has]):
                    raise source.misread(f"{quote(machine['id'])} has no skill that this job still needs.")
                yield from ({"skill": skill, "machine": machine["id"]} for skill in done)
                left = [skill for skill in left if skill not in done]
