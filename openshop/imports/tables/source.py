"""One cell, with all that a message about it needs."""

from typing import NamedTuple, Self

from openshop.imports.tables.numbers import is_blank
from openshop.imports.tables.table import Column, Row, Table, text_of
from openshop.imports.tables.values import flag_in
from openshop.model.errors import InvalidInput, quote


class Source(NamedTuple):
    table: Table
    row: Row
    column: Column

    @property
    def text(self) -> str:
        cell = self.row.at(self.column.position)
        return "" if is_blank(cell) else text_of(cell)

    @property
    def flag(self) -> bool:
        """A blank is no."""
        if (flag := flag_in(self.text)) is None and self.text:
            raise self.misread(f"Expected yes or no, not {quote(self.text)}.")
        return bool(flag)

    def with_text(self, text: str) -> Self:
        return self._replace(row=self.row._replace(cells=[text] * (self.column.position + 1)))

    def fault(self, detail: str) -> InvalidInput:
        return self.table.fault(self.row, self.column, detail)

    def misread(self, detail: str) -> InvalidInput:
        return self.table.misread(self.row, self.column, detail)

    def __str__(self) -> str:
        return self.table.place(self.row, self.column)


def agreed(table: Table, rows: list[Row], column: Column, owner: str) -> Source:
    """The cell that holds for several rows of one job or crew. Those that are filled in must agree."""
    sources = [Source(table, row, column) for row in rows]
    filled = [source for source in sources if source.text]
    for source in (source for source in filled if source.text != filled[0].text):
        raise source.misread(f"This {owner} has {quote(filled[0].text)} in row {filled[0].row.number}.")
    return (filled or sources)[0]
