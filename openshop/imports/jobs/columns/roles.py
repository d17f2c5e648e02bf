"""The columns of a table of jobs, with the roles that are settled so far."""

from collections.abc import Set

from openshop.imports.tables.clues import Clues
from openshop.imports.tables.headings import key_of, parts_of
from openshop.imports.tables.report import Report
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import Column, Row, Table, named_columns
from openshop.model.instance import SECONDS_PER


class JobRoles(Roles):
    def __init__(self, table: Table, rows: list[Row], report: Report, clues: Clues) -> None:
        super().__init__(table, rows, report)
        self.clues = clues
        self.roles |= dict.fromkeys(self.having(*SECONDS_PER), "duration")
        names = [] if self.options.durations else self.options.duration_columns or []
        self.named = named_columns(table, table.columns, names, "duration_columns")
        self.roles |= dict.fromkeys(self.named, "duration")
        if self.options.durations:
            unused = self.having("duration", "unit", "dropoff_duration")
            self.leave_out(unused, "the option durations gives each job the same", cure="")

    @property
    def durations(self) -> list[Column]:
        return list(dict.fromkeys([*self.named, *self.having("duration")]))

    @property
    def has_one_duration(self) -> bool:
        """Only then can a row name its own skill."""
        return len(self.options.durations or self.durations) == 1 or bool(self.one("work_start"))

    def unit_of(self, column: Column) -> str | None:
        given = self.given.get(column)
        return given if given in SECONDS_PER else self.values[column].unit or column.unit

    def is_timed(self, column: Column) -> bool:
        marked = column.heading.unit in (*SECONDS_PER, "days") or column.heading.clock
        return bool(marked or self.values[column].have_units)

    def has_plain_work(self) -> bool:
        """Whether the durations are sure to be elsewhere than under a heading that says nothing of time."""
        return bool(self.options.durations or self.durations) or any(
            self.values[column].timed >= 0.5
            and not self.values[column].times_of_day
            and (self.is_timed(column) or column.heading.has("duration"))
            for column in self.free()
        )

    def names(self, column: Column, known: Set[str]) -> bool:
        """Whether most cells hold `known` names. Numbers match by chance, so they need a heading too."""
        values = self.values[column]
        if not known or values.temporal or values.flags:
            return False
        if values.numeric and not column.heading.has("number", "crew", "skill", "location", "customer"):
            return False
        return (
            values.share(lambda text: key_of(text) in known or {*map(key_of, parts_of(text))} <= known) > 0.5
        )
