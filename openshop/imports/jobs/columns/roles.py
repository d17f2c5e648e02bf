"""The columns of a table of jobs, with the roles that are settled so far."""

from openshop.imports.options import JOB_ROLES
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Column, Row, Table, named_columns
from openshop.imports.tables.values import Values
from openshop.model.instance import SECONDS_PER

OVERRULE = "If that is wrong, say so in the option columns."


class Roles:
    """It starts with those that the options give."""

    def __init__(self, table: Table, rows: list[Row], report: Report) -> None:
        self.table, self.rows, self.report, self.options = table, rows, report, report.options
        self.values = {column: Values(column, rows) for column in table.columns}
        self.roles = report.given_roles(table, JOB_ROLES)
        self.given = set(self.roles)
        self.given_units = {column: role for column, role in self.roles.items() if role in SECONDS_PER}
        self.roles |= dict.fromkeys(self.given_units, "duration")
        names = [] if self.options.durations else self.options.duration_columns or []
        self.named = named_columns(table, table.columns, names, "duration_columns")
        self.roles |= dict.fromkeys(self.named, "duration")

    def one(self, role: str) -> Column | None:
        return next((column for column, own in self.roles.items() if own == role), None)

    @property
    def durations(self) -> list[Column]:
        own = [column for column in self.table.columns if self.roles.get(column) == "duration"]
        return [] if self.options.durations else list(dict.fromkeys([*self.named, *own]))

    def unit_of(self, column: Column) -> str | None:
        return self.given_units.get(column) or self.values[column].unit or column.unit

    def free(self) -> list[Column]:
        return [column for column in self.table.columns if column not in self.roles and self.values[column]]

    def claim(self, role: str, candidates: list[Column]) -> None:
        candidates = [column for column in candidates if column not in self.roles]
        if candidates and not self.one(role):
            self.roles[candidates[0]] = role

    def leave_out(self, column: Column, why: str = "") -> None:
        self.roles[column] = "ignore"
        if why:
            self.report.warn(f"{self.table.name}: Column {column} was left out: {why}. {OVERRULE}")

    def is_timed(self, column: Column) -> bool:
        marked = column.heading.unit in (*SECONDS_PER, "days") or column.heading.clock
        return bool(marked or self.values[column].have_units)

    def differ(self, column: Column, beside: Column | None = None) -> bool:
        """Whether the rows that have a value in the column all differ, there or `beside` it."""
        rows = [row for row in self.rows if row.at(column.position) != ""]
        seen = {(row.at(column.position), beside and row.at(beside.position)) for row in rows}
        return len(seen) == len(rows)
