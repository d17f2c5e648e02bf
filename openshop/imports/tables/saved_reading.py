"""A reading that was saved: options, and each table's kind and roles, for other files of the same layout."""

from collections import Counter
from typing import Any, NamedTuple

from marshmallow import fields

from openshop.formats.fields import Choice, Items, Text, Whole, about
from openshop.formats.json_text import parse_json
from openshop.formats.strict import Strict, load_with
from openshop.imports.options import read_import_options
from openshop.imports.roles import KINDS, LEFT_OUT, ROLES
from openshop.imports.tables.headings import key_of
from openshop.imports.tables.table import Column, Table
from openshop.imports.upload import Upload
from openshop.model.errors import InvalidInput

MARK, VERSION = "openshop_reading", 1
# The date is another tomorrow, and the others are saved as the tables' kinds and roles.
UNSAVED_OPTIONS = ("date", "explain", "kinds", "columns", "sheet", "duration_columns")
_LONGEST = 1_000_000  # bytes
_LEAST_LIKENESS = 0.5


class SavedColumnSchema(Strict):
    heading = Text(1_000, required=True, metadata=about("Where it has none, its position: #3."))
    role = Choice((*ROLES, LEFT_OUT), metadata=about(f"Absent: it is guessed. {LEFT_OUT}: with a warning."))


class SavedTableSchema(Strict):
    file = Text(1_000, metadata=about("Decides between tables whose headings are alike."))
    kind = Choice(KINDS, required=True)
    columns = Items(fields.Nested(SavedColumnSchema), 20_000, "columns", "In any order.", required=True)


class SavedReadingSchema(Strict):
    openshop_reading = Whole(low=VERSION, high=VERSION, required=True, metadata=about("Its version."))
    options = fields.Dict(fields.String(), fields.String(), metadata=about("As those of an import."))
    tables = Items(fields.Nested(SavedTableSchema), 200, "tables", "Each is found by its headings.")


class SavedTable(NamedTuple):
    file: str
    kind: str
    columns: list[tuple[str, str | None]]  # headings and roles

    def likeness(self, table: Table) -> float:
        """From 0 to 1. A matrix has other headings each day, so it is known by its name."""
        if not self.columns:
            return float(table.name == self.file)
        saved = {_key(heading) for heading, _ in self.columns}
        present = {_key(column.key) for column in table.columns}
        return len(saved & present) / max(len(saved), len(present))

    def roles_in(self, table: Table) -> tuple[dict[Column, str], list[str]]:
        """Also the headings that had a role, and that the table lacks."""
        present: dict[str, list[Column]] = {}
        for column in table.columns:
            present.setdefault(_key(column.key), []).append(column)
        roles, missing, seen = {}, [], Counter[str]()
        for heading, role in self.columns:
            columns = present.get(_key(heading), [])[seen[_key(heading)] :]
            seen[_key(heading)] += 1
            if role and columns:
                roles[columns[0]] = role
            elif role and role not in ("ignore", LEFT_OUT):
                missing.append(heading)
        return roles, missing


class SavedReading(NamedTuple):
    options: dict[str, str]
    tables: list[SavedTable]

    def match(self, tables: list[Table]) -> dict[Table, SavedTable]:
        """The most alike first."""
        pairs = [(saved.likeness(table), saved, table) for saved in self.tables for table in tables]
        pairs.sort(key=lambda pair: (pair[0], pair[1].file == pair[2].name), reverse=True)
        matched: dict[Table, SavedTable] = {}
        for likeness, saved, table in pairs:
            is_taken = table in matched or any(saved is other for other in matched.values())
            if likeness >= _LEAST_LIKENESS and not is_taken:
                matched[table] = saved
        return matched


def read_saved_reading(upload: Upload) -> SavedReading | None:
    """None where the file is something else."""
    if len(upload.content) > _LONGEST or f'"{MARK}"'.encode() not in upload.content.replace(b"\x00", b""):
        return None
    try:
        saved: dict[str, Any] = load_with(SavedReadingSchema(), parse_json(upload.content))
        try:
            read_import_options(saved.get("options", {}))
        except InvalidInput as error:
            raise error.below("/options") from None
    except InvalidInput as error:
        raise upload.fault(f"This is no valid reading. {error}") from None
    tables = [
        SavedTable(
            table.get("file", ""),
            table["kind"],
            [(column["heading"], column.get("role")) for column in table["columns"]],
        )
        for table in saved.get("tables", [])
    ]
    return SavedReading(saved.get("options", {}), tables)


def _key(heading: str) -> str:
    return key_of(heading) or heading
