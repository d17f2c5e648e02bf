"""How the files were read: each column's role, and what is in doubt."""

from collections.abc import Collection, Sequence
from typing import Any

from openshop.imports.options import ImportOptions
from openshop.imports.tables.table import Column, Table, find_column, listed, text_of
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion

_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_CHARACTERS = 6, 300, 80


class Report:
    def __init__(self, options: ImportOptions) -> None:
        self.options = options
        self.warnings: list[str] = []
        self.columns: list[dict[str, Any]] = []
        self._settled: dict[Table, tuple[dict[Column, str], dict[Column, str | None]]] = {}
        self._heeded: set[tuple[str, str]] = set()
        self._offered: set[tuple[str, str]] = set()  # to the table that is being read

    def warn(self, sentence: str) -> None:
        sentence = sentence[: limits.WARNING_LENGTH]
        if sentence not in self.warnings and len(self.warnings) < limits.WARNINGS:
            self.warnings.append(sentence)

    def given_roles(self, table: Table, roles: Collection[str]) -> dict[Column, str]:
        """What the option `columns` says of this table, as far as it has such roles."""
        given, self._offered = {}, set()
        for role, names in self.options.columns:
            if role in roles or role == "ignore":
                whole = find_column(table.columns, names)
                for name in [names] if whole else names.split(","):
                    if column := find_column(table.columns, name.strip()):
                        given[column] = role
                        self._offered.add((role, name.strip()))
        return given

    def note(self, table: Table, roles: dict[Column, str], units: dict[Column, str | None]) -> None:
        self._heeded |= self._offered
        self._settled[table] = roles, units
        self.columns += [
            {"file": table.name, **self._as_read(table, column)}
            for column in table.columns
            if column.heading.text or column in roles
        ]

    def preview(self, table: Table, roles: Sequence[str]) -> dict[str, Any]:
        """The table's first rows, and the `roles` that its columns could have."""
        rows = table.below_header
        columns = [
            {
                **self._as_read(table, column),
                "cells": [text_of(row.at(column.position))[:_SHOWN_CHARACTERS] for row in rows[:_SHOWN_ROWS]],
            }
            for column in table.columns[:_SHOWN_COLUMNS]
        ]
        return {"file": table.name, "row_count": len(rows), "roles": [*roles, "ignore"], "columns": columns}

    def was_read(self, table: Table) -> bool:
        return table in self._settled

    def _as_read(self, table: Table, column: Column) -> dict[str, Any]:
        roles, units = self._settled.get(table, ({}, {}))
        return {
            "heading": column.heading.text or f"#{column.position + 1}",
            "role": roles.get(column, "ignore") if self.was_read(table) else None,
            "unit": units.get(column),
        }

    def refuse_unheeded(self, tables: list[Table]) -> None:
        """A role for a heading that no table has, or none that can take the role."""
        headings = [column.heading.text for table in tables for column in table.columns]
        for role, names in self.options.columns:
            for name in [] if (role, names) in self._heeded else map(str.strip, names.split(",")):
                if (role, name) in self._heeded:
                    continue
                if any(find_column(table.columns, name) for table in tables):
                    raise InvalidInput.at("/columns", f"The table with {quote(name)} has no use for {role}.")
                hint = suggestion(name, headings) or f" There are {listed(map(quote, headings)) or 'none'}."
                raise InvalidInput.at("/columns", f"No column is called {quote(name)}.{hint}")
