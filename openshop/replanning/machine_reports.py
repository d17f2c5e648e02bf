"""What an update says about machines: where they are, until when they are held up, and their breaks."""

from collections.abc import Mapping
from typing import Any

from openshop.formats.id_index import IdIndex
from openshop.formats.times import read_time
from openshop.model.instance import Id
from openshop.model.record import Drive, RouteKey
from openshop.model.rules import current_shift
from openshop.problem.ways import Ways, arrival, earlier
from openshop.replanning.route_log import RouteLog

Json = dict[str, Any]


class MachineReports:
    """Corrects the logs. A report stays true until another replaces it, so earlier ones are carried on."""

    def __init__(self, ways: Ways, logs: Mapping[RouteKey, RouteLog], given: list[Json], now: float) -> None:
        self.ways, self.instance, self.rules = ways, ways.instance, ways.rules
        self.logs, self.now = logs, now
        self.machines = IdIndex(self.instance.machine_ids)
        ids = self.instance.machine_ids
        self.holds: list[tuple[Id, float, float]] = [
            (ids[machine], start, end) for machine, start, end in self.rules.progress.holds
        ]
        standing = {str(entry["id"]): entry for entry in self._standing()}
        # Those of the update come first, so that a mistake is named at its position there.
        self.entries = [
            self._applied(report, standing.pop(str(report["id"]), {}), f"/machines/{k}")
            for k, report in enumerate(given)
        ]
        self.entries += (entry for entry in standing.values() if entry.keys() != {"id"})

    def _standing(self) -> list[Json]:
        """What is still true of the earlier reports, and is not in the record yet."""
        progress, entries = self.rules.progress, []
        explained = dict.fromkeys(range(len(self.rules.machines)), progress.now)
        for rows in (progress.facts, progress.drives, progress.breaks, progress.holds):
            for row in rows:
                explained[row.machine] = max(explained[row.machine], row.end)
        for machine, shift, _, at, breaks_taken in progress.machines:
            entry: Json = {"id": self.instance.machine_ids[machine]}
            if earlier(explained[machine], at):  # written by hand, or by an earlier release
                self.holds.append((entry["id"], progress.now, at))
            shifts = self.rules.machines[machine].shifts
            if shift is not None and shift == current_shift(shifts, self.now, at):
                log = self.logs[machine, shift]
                if log.bound_for is not None and log.bound_for >= 0:
                    entry |= {"location": self.instance.location_ids[log.bound_for], "at": at}
                if breaks_taken:
                    entry["breaks_taken"] = breaks_taken
            entries.append(entry)
        return entries

    def _applied(self, report: Json, standing: Json, pointer: str) -> Json:
        at = read_time(self.instance, report, "at", None, pointer)
        entry = standing | {name: value for name, value in report.items() if name != "at"}
        machine = self.machines.positions.get(str(report["id"]))  # one of `crews` is not known yet
        log = None if machine is None else self._current_log(machine, self.now if at is None else at)
        if log and "breaks_taken" in report:
            log.breaks = [
                one for one in log.breaks if one.number < report["breaks_taken"] and one.start < self.now
            ]
        if at is None and "location" not in report:
            return entry
        entry.pop("at", None)
        was_held = self._hold(report["id"], self.now if at is None else at)
        if log and "location" in report:
            self._redirect(log, str(report["location"]), at)
        elif log and at is not None and (drive := log.heading) and drive.end > self.now:
            # It is late where it was going. Only at home does that end the route later.
            end = max(at, self._undelayed(drive, log) if was_held else drive.end)
            log.drives[-1] = drive._replace(end=end if drive.home else min(end, drive.end))
        return entry if at is None else entry | {"at": at}

    def _current_log(self, machine: int, at: float) -> RouteLog | None:
        """The route that it is still out on, or else that of the shift that the report is about."""
        shifts = self.rules.machines[machine].shifts
        for shift in reversed(range(len(shifts))):
            log = self.logs[machine, shift]
            if log.drives and max([log.drives[-1].end, *(fact.end for fact in log.facts)]) > self.now:
                return log
        current = current_shift(shifts, self.now, at)
        return None if current is None else self.logs[machine, current]

    def _hold(self, machine: Id, until: float) -> bool:
        """Ends the machine's earlier hold, and says whether there was one."""
        running = [hold for hold in self.holds if str(hold[0]) == str(machine) and hold[2] > self.now]
        self.holds = [(*hold[:2], self.now) if hold in running else hold for hold in self.holds]
        self.holds.append((machine, self.now, until))
        self.holds = [hold for hold in self.holds if hold[1] < hold[2]]
        return bool(running)

    def _redirect(self, log: RouteLog, location: str, at: float | None) -> None:
        """Takes back the drives that the report contradicts."""
        while (drive := log.heading) and not self._is_at(drive.location, location):
            if drive.end <= self.now and len(log.drives) <= log.settled:
                break
            log.drives.pop()
        if (drive := log.heading) and self._is_at(drive.location, location):
            there = self.now if at is None else at
            is_later = drive.home and at is not None and (drive.end > self.now or at <= self.now)
            if there < drive.end or is_later:
                log.drives[-1] = drive._replace(end=max(drive.start, there))
        until = max([self.now, *(drive.end for drive in log.drives[-1:])])
        log.breaks = [pause for pause in log.breaks if pause.start < until]

    def _is_at(self, place: int, location: str) -> bool:
        return not self.ways.has_places or str(self.instance.location_id(place)) == location

    def _undelayed(self, drive: Drive, log: RouteLog) -> float:
        breaks = ((pause.start, pause.end) for pause in log.breaks)
        return min(drive.end, max(self.now, arrival(drive.start, drive.way.travel, breaks)))
