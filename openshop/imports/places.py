"""All places of the tables under one name each, and the depot among them."""

from collections.abc import Iterable
from typing import Any

from openshop.formats.rules_reader import has_rules_in
from openshop.imports.crews.crew_table import CrewTable
from openshop.imports.jobs.entries import Entry
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.options import ask
from openshop.imports.place_table import PlaceTable
from openshop.imports.tables.details import details_of
from openshop.imports.tables.headings import place_key, read_heading
from openshop.imports.tables.numbers import Numbers
from openshop.imports.tables.points import typed_point
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import Row, listed
from openshop.imports.travel.matching import Place, distinct
from openshop.imports.travel.roads import Roads
from openshop.model.errors import quote
from openshop.model.instance import Id

Json = dict[str, Any]


class Places:
    def __init__(
        self, jobs: JobTable, crews: CrewTable | None, sites: PlaceTable | None, roads: Roads | None
    ) -> None:
        self.jobs, self.crews, self.sites, self.options = jobs, crews, sites, jobs.found.options
        self._site_names = self._name_sites()
        self._by_key = {place_key(name): own for name, own in self._site_names.items()}
        listed_sites = [
            Place(self._site_names[site.name], site.point, sites.found.table, site.row, False)
            for site in (sites.sites if sites else ())
            if sites
        ]
        own = [
            Place(self.of(entry), entry.point, jobs.table, entry.row, bool(entry.durations))
            for entry in jobs.entries
        ]
        # What crews and the option `depot` call a place may be spelt otherwise, or be a row's id.
        self.aliases: dict[str, str] = {}
        self._known: dict[str, str] = {}
        homes = self._homes() if crews or self.options.depot else []
        used = {place.name for place in (*own, *homes)} | {*self.aliases.values(), *self._listed_depots()}
        if not roads or roads.labelled:  # else all count for the order
            listed_sites = [place for place in listed_sites if place.name in used]
        if sites and not any(place.name in used for place in listed_sites):
            cure = (
                "Give a column of the jobs the role location, or say what the table is in the option kinds."
            )
            jobs.found.report.warn(
                f"{sites.found.table.name} was taken for places, but none of them is used. {cure}"
            )
        self.all = distinct([*listed_sites, *own, *homes])

    def of(self, entry: Entry) -> str:
        if self.sites and (entry.location or not entry.point):
            return self._site_names.get(entry.place) or self._by_key.get(place_key(entry.place), entry.place)
        return entry.place

    def add_setups(self, document: Json, ids: dict[str, Id]) -> None:
        """Parking belongs to a place, so the longest time that any of its rows gives holds."""
        setups: dict[Id, float] = {}

        def read(found: Roles, rows: Iterable[tuple[str, Row]]) -> None:
            if not ids:
                found.leave_out(
                    found.having("setup"), "there are no places to park at", "Add it to the durations."
                )
            if column := found.one("setup"):
                numbers = Numbers(found.table, (), self.options, self.jobs.time_unit, "time_unit")
                for name, row in rows:
                    if name in ids and (time := numbers.time(row, column)):
                        setups[ids[name]] = max(time, setups.get(ids[name], 0))

        read(self.jobs.found, ((self.of(entry), row) for entry in self.jobs.jobs for row in entry.rows))
        if self.sites:
            read(self.sites.found, ((self._site_names[site.name], site.row) for site in self.sites.sites))
        if setups:
            document["locations"] = [
                location | {"setup": setups[location["id"]]} if location["id"] in setups else location
                for location in document["locations"]
            ]

    def add_details(self, document: Json) -> None:
        """A place's address is that of each job there."""
        if not (self.sites and (columns := self.sites.found.having("detail"))):
            return
        details = {self._site_names[site.name]: details_of([site.row], columns) for site in self.sites.sites}
        for job, entry in zip(document["jobs"], self.jobs.jobs, strict=True):
            if own := details.get(self.of(entry)):
                job["details"] = own | job.get("details", {})

    def add_depot(self, document: Json, ids: dict[str, Id]) -> None:
        """An open shop keeps its free depot unless one is flagged. A working day needs one, or homes."""
        idle = [place.name for place in self.all if not place.has_job and place.table is self.jobs.table]
        flagged = [self.of(entry) for entry in self.jobs.entries if entry.is_depot] + self._listed_depots()
        yards = [name for name in idle if read_heading(name).has("depot")]
        named = {*flagged, *yards, *self.aliases.values()}
        if odd := [quote(name) for name in idle if name not in named]:
            self.jobs.found.report.warn(
                f"{self.jobs.table.name}: These have no duration, so they are places and not jobs: "
                f"{listed(odd, 10)}."
            )
        is_homeless = not self.crews or not all(crew.start for crew in self.crews.crews)
        if depot := self.options.depot:
            document["depot"] = ids.get(depot, depot)
        elif ids and is_homeless and has_rules_in(document):
            if len(candidates := flagged or yards or idle) != 1:
                which = (
                    f"At which of {listed(map(quote, candidates), 10)}?"
                    if candidates
                    else "Name a place, or give coordinates such as 52.52,13.40."
                )
                raise ask("depot", f"{self.jobs.table.name}: Where do the crews start? {which}")
            document["depot"] = ids[candidates[0]]
        elif ids and is_homeless and flagged:
            document["depot"] = [ids[name] for name in flagged] if flagged[1:] else ids[flagged[0]]

    def _listed_depots(self) -> list[str]:
        return (
            [self._site_names[site.name] for site in self.sites.sites if site.is_depot] if self.sites else []
        )

    def _name_sites(self) -> dict[str, str]:
        """Depot 1 is not where job 1 is, if that has coordinates of its own."""
        if not self.sites:
            return {}
        own = {entry.place for entry in self.jobs.entries if entry.point and not entry.location}
        return {
            site.name: f"Place {site.name}" if site.name in own else site.name for site in self.sites.sites
        }

    def _homes(self) -> list[Place]:
        names = {
            name: self.of(entry) for entry in self.jobs.entries for name in (entry.id, entry.place) if name
        }
        names |= {place: place for place in names.values()} | self._site_names
        self._known = {place_key(name): place for name, place in names.items()} | names
        homes = []
        if self.crews:
            homes = [
                Place(self._meant(home.name), home.point, self.crews.table, crew.rows[0], False)
                for crew in self.crews.crews
                for home in (crew.start, crew.end)
                if home
            ]
        if depot := self.options.depot:
            on_globe = not any("x" in entry.point for entry in self.jobs.entries)
            if depot not in self._known and (point := typed_point(depot, on_globe)):
                self.aliases[depot] = name = "Start" if "Depot" in self._known else "Depot"
                homes.append(Place(name, point, self.jobs.table, self.jobs.table.header, False))
            else:
                self._meant(depot)
        return homes

    def _meant(self, name: str) -> str:
        return self.aliases.setdefault(
            name, self._known.get(name) or self._known.setdefault(place_key(name), name)
        )
