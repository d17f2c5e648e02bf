"""How the files were read: each table's kind, each column's role, and what is in doubt."""

from dataclasses import dataclass, field
from typing import Any

from openshop.imports.options import ImportOptions
from openshop.imports.roles import LEFT_OUT, ROLES_OF
from openshop.imports.tables.choices import Choices
from openshop.imports.tables.saved_reading import SavedReading
from openshop.imports.tables.table import Column, Table, text_of
from openshop.model import limits

Json = dict[str, Any]
_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_CHARACTERS = 6, 300, 80


@dataclass
class TableReading:
    kind: str | None = None  # None where it is still open
    is_kind_given: bool = False
    is_matrix: bool = False  # its columns are places, and have no roles
    is_settled: bool = False
    roles: dict[Column, str] = field(default_factory=dict)
    given: dict[Column, str] = field(default_factory=dict)
    units: dict[Column, str | None] = field(default_factory=dict)
    doubts: dict[Column, str] = field(default_factory=dict)


class Report:
    def __init__(self, options: ImportOptions, saved: SavedReading) -> None:
        self.options = options
        self.choices = Choices(options, saved, self.warn)
        self.warnings: list[str] = []
        self.tables: dict[Table, TableReading] = {}

    def warn(self, sentence: str) -> None:
        sentence = sentence[: limits.WARNING_LENGTH]
        if len(self.warnings) == limits.WARNINGS:
            self.warnings[-1] = "There are more warnings than fit here. Put these right to see the rest."
        elif sentence not in self.warnings:
            self.warnings.append(sentence)

    def columns(self) -> list[Json]:
        return [
            {"file": table.name, **_as_read(column, reading)}
            for table, reading in self.tables.items()
            if reading.is_settled
            for column in table.columns
            if column.heading.text or column in reading.roles
        ]

    def previews(self) -> list[Json]:
        return [_preview(table, reading) for table, reading in self.tables.items()]

    def saved_tables(self) -> list[Json]:
        """An empty column gets no role, so that it is guessed once it is filled in."""

        def saved(column: Column, reading: TableReading) -> Json:
            role = reading.given.get(column) or reading.roles.get(column)
            if role == "ignore" and column in reading.doubts:
                role = LEFT_OUT
            return {"heading": column.key, **({"role": role} if role else {})}

        return [
            {
                "file": table.name,
                "kind": reading.kind,
                "columns": [] if reading.is_matrix else [saved(column, reading) for column in table.columns],
            }
            for table, reading in self.tables.items()
            if reading.kind != "ignore" or reading.is_kind_given
        ]


def _as_read(column: Column, reading: TableReading) -> Json:
    role = reading.roles.get(column, "ignore" if reading.is_settled else None)
    return {"heading": column.key, "role": role, "unit": reading.units.get(column)}


def _preview(table: Table, reading: TableReading) -> Json:
    """The table's first rows, and the roles that its columns could have."""
    rows = table.below_header
    columns = [
        {
            **_as_read(column, reading),
            "given": reading.given.get(column),
            "doubt": reading.doubts.get(column),
            "cells": [text_of(row.at(column.position))[:_SHOWN_CHARACTERS] for row in rows[:_SHOWN_ROWS]],
        }
        for column in table.columns[:_SHOWN_COLUMNS]
    ]
    has_roles = reading.kind in ROLES_OF and not reading.is_matrix
    return {
        "file": table.name,
        "kind": reading.kind,
        "kind_given": reading.is_kind_given,
        "row_count": len(rows),
        "roles": [*ROLES_OF[str(reading.kind)], "ignore"] if has_roles else [],
        "columns": columns,
    }
