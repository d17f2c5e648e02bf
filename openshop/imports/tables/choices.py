"""What the user says of the tables, in the options or in a saved reading. It comes before any guess."""

import re
from collections.abc import Callable, Iterator

from openshop.imports.options import ImportOptions
from openshop.imports.roles import LEFT_OUT, ROLES_OF
from openshop.imports.tables.saved_reading import SavedReading, SavedTable
from openshop.imports.tables.table import Column, Table, find_column, listed
from openshop.model.errors import InvalidInput, quote, suggestion


def is_called(name: str, file: str, pointer: str) -> bool:
    """Whether the user's `name` means this file: with or without its folder and ending, or as #2."""
    base = re.split(r"[/\\]", file)[-1]
    position = f"#{int(pointer.rpartition('/')[2]) + 1}"
    return name.casefold() in map(str.casefold, (file, base, base.rpartition(".")[0], position))


def is_sheet_called(name: str, table: Table) -> bool:
    file, _, sheet = name.rpartition(":")
    if not table.sheet:
        return False
    is_title = table.sheet.casefold() == sheet.casefold() and (
        not file or is_called(file, table.file, table.pointer)
    )
    return is_title or name == table.name


class Choices:
    def __init__(self, options: ImportOptions, saved: SavedReading, warn: Callable[[str], None]) -> None:
        self.options, self._saved, self._warn = options, saved, warn
        self.saved_tables: dict[Table, SavedTable] = {}
        self._tables: list[Table] = []
        self._heeded: set[tuple[str, str]] = set()

    def meet(self, tables: list[Table]) -> None:
        """Call it once, with the tables of all files."""
        self._tables, self.saved_tables = tables, self._saved.match(tables)

    def roles(self, table: Table, kind: str) -> dict[Column, str]:
        """The options overrule the saved reading."""
        possible, given = (*ROLES_OF[kind], "ignore"), {}
        for role, name, column in self._named_in(table, kind):
            if role in possible:
                given[column] = role
                self._heeded.add((role, name))
        saved = self.saved_tables.get(table)
        if not saved or saved.kind != kind:
            return given
        roles, missing = saved.roles_in(table)
        if missing:
            self._warn(
                f"{table.name} lacks these columns of the saved reading: {listed(map(quote, missing))}."
            )
        for column, role in roles.items():
            if role not in (*possible, LEFT_OUT):
                raise InvalidInput.at(
                    "/files", f"The saved reading has {column} as {role}, which {kind} have not."
                )
        return given | {column: role for column, role in roles.items() if column not in given}

    def implied_kinds(self, table: Table) -> set[str]:
        """A role that only one kind of table has, for a column that only this table has, shows its kind."""
        others = [other for other in self._tables if other is not table]
        elsewhere = {name for other in others for _, name, _ in self._named_in(other, None)}
        kinds = set()
        for role, name, _ in self._named_in(table, None):
            having = [kind for kind, roles in ROLES_OF.items() if role in roles]
            if len(having) == 1 and name not in elsewhere and (having != ["travel"] or role == "to"):
                kinds.add(having[0])
        return kinds

    def warn_of_misfits(self, kinds: dict[Table, str]) -> None:
        unused = {saved.kind for saved in self._saved.tables if saved.columns}
        unused -= {saved.kind for saved in self.saved_tables.values()} | {"ignore"}
        for table in (table for table, kind in kinds.items() if kind in unused):
            self._warn(
                f"{table.name} has other columns than the saved reading's {kinds[table]}, "
                "and was read afresh."
            )

    def refuse_unheeded(self) -> None:
        """A role for a heading that no table has, or none that can take the role."""
        headings = [column.heading.text for table in self._tables for column in table.columns]
        for role, names in self.options.columns:
            for name in [] if (role, names) in self._heeded else map(str.strip, names.split(",")):
                if (role, name) in self._heeded:
                    continue
                for table in (table for table in self._tables if _column(table, name, None)):
                    detail = f"{table.name} has {quote(name)}, but no use for {role}."
                    raise InvalidInput.at(
                        "/columns", f"{detail} Is it another kind of table? Say so in kinds."
                    )
                hint = suggestion(name, headings) or f" There are {listed(map(quote, headings)) or 'none'}."
                raise InvalidInput.at("/columns", f"No column is called {quote(name)}.{hint}")

    def _named_in(self, table: Table, kind: str | None) -> Iterator[tuple[str, str, Column]]:
        """The role, the name and the column of each part of the option `columns` that fits the table."""
        for role, names in self.options.columns:
            whole = _column(table, names, kind)
            for name in [names] if whole else map(str.strip, names.split(",")):
                if column := _column(table, name, kind):
                    yield role, name, column


def _column(table: Table, name: str, kind: str | None) -> Column | None:
    """Before a colon, `name` may say which table it means: by its kind, its file or its sheet."""
    scope, colon, heading = (text.strip() for text in name.partition(":"))
    if colon and (
        scope == kind or is_called(scope, table.file, table.pointer) or is_sheet_called(scope, table)
    ):
        return find_column(table.columns, heading)
    column = find_column(table.columns, name)
    return column if column and (not colon or ":" in column.heading.text) else None
