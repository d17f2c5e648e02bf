"""A table's columns with the roles that are settled so far. Every reader of a table ends in `settle`."""

from collections.abc import Sequence

from openshop.imports.roles import LEFT_OUT, REPEATABLE
from openshop.imports.tables.details import is_detail
from openshop.imports.tables.numbers import is_blank
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Column, Row, Table, listed, text_of
from openshop.imports.tables.values import Values
from openshop.model import limits

OVERRULE = "If that is wrong, say so in the option columns."
_NAMED_AT_ONCE = 20  # so many headings fit into one warning


class Roles:
    """It starts with those that the user gives."""

    def __init__(self, table: Table, rows: list[Row], report: Report) -> None:
        self.table, self.rows, self.report, self.options = table, rows, report, report.options
        self.values = {column: Values(column, rows) for column in table.columns}
        self.reading = report.tables[table]
        self.roles, self.given = self.reading.roles, self.reading.given
        for column, role in report.choices.roles(table, str(self.reading.kind)).items():
            if role == LEFT_OUT:
                self.given[column] = role
            elif (first := self.one(role)) and role not in REPEATABLE:
                self.leave_out([column], f"{first} is the {role} already")
            else:
                self.roles[column] = self.given[column] = role
        unread = [column for column in self.free() if column in self.given]
        self.leave_out(unread, "the saved reading has no role for it")

    def one(self, *roles: str) -> Column | None:
        return next((column for column, own in self.roles.items() if own in roles), None)

    def having(self, *roles: str) -> list[Column]:
        """From left to right."""
        return sorted(column for column, own in self.roles.items() if own in roles)

    def free(self) -> list[Column]:
        return [column for column in self.table.columns if column not in self.roles and self.values[column]]

    def claim(self, role: str, candidates: Sequence[Column]) -> None:
        """For the first that is free, unless the role is taken."""
        candidates = [column for column in candidates if column not in self.roles]
        if candidates and not self.one(role):
            self.roles[candidates[0]] = role

    def add(self, role: str, column: Column) -> None:
        if role in REPEATABLE or not self.one(role):
            self.roles[column] = role

    def doubt(self, columns: Sequence[Column], what: str, cure: str = OVERRULE) -> None:
        """Warns that the columns were `what`, and marks them."""
        self.reading.doubts.update(dict.fromkeys(columns, what))
        for first in range(0, len(columns), _NAMED_AT_ONCE):
            some = columns[first : first + _NAMED_AT_ONCE]
            subject = f"Columns {listed(some)} were" if some[1:] else f"Column {some[0]} was"
            self.report.warn(f"{self.table.name}: {subject} {what}. {cure}".rstrip())

    def doubt_guess(self, columns: Sequence[Column], what: str, cure: str = OVERRULE) -> None:
        """As `doubt`, but not for a role that the user gave."""
        self.doubt([column for column in columns if column not in self.given], what, cure)

    def leave_out(self, columns: Sequence[Column], why: str, cure: str = OVERRULE) -> None:
        self.roles.update(dict.fromkeys(columns, "ignore"))
        self.doubt(columns, f"left out: {why}", cure)

    def differ(self, column: Column, beside: Column | None = None) -> bool:
        """Whether the rows that have a value in the column all differ, there or `beside` it."""
        rows = [row for row in self.rows if row.at(column.position) != ""]
        seen = {(row.at(column.position), beside and row.at(beside.position)) for row in rows}
        return len(seen) == len(rows)

    def text(self, row: Row, role: str) -> str | None:
        return cell_text(row, self.one(role))

    def settle(self) -> None:
        """What has no role by now is a detail if it is plain text, and is else named in a warning."""
        shown = [column for column in self.free() if column.position not in self.table.hidden_columns]
        texts = [column for column in shown if is_detail(column, self.values[column])]
        if self.reading.kind == "travel":  # a road has no details
            self.roles.update({column: "ignore" for column in texts if not self.values[column].timed})
        else:
            self.roles.update(dict.fromkeys(texts, "detail"))
        extra = self.having("detail")[limits.DETAIL_NAMES :]
        self.leave_out(extra, f"a table may have {limits.DETAIL_NAMES} columns of details", cure="")
        self.leave_out(
            self.free(),
            "no role was found",
            cure="Give one in the option columns: detail keeps the text, and ignore ends this warning.",
        )
        self.reading.is_settled = True


def cell_text(row: Row, column: Column | None) -> str | None:
    cell = row.at(column.position) if column else ""
    return None if is_blank(cell) else text_of(cell)


def shown_rows(table: Table, report: Report) -> list[Row]:
    if hidden := [row.number for row in table.body if row.number in table.hidden_rows]:
        report.warn(
            f"{table.name}: Rows that are hidden or filtered out were left out: {listed(hidden, 10)}."
        )
    return [row for row in table.body if row.number not in table.hidden_rows]
