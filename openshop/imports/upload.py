"""A file as it arrives, and its text."""

import json
from typing import NamedTuple

from openshop.imports.options import ask
from openshop.model.errors import InvalidInput, quote

_NO_TEXT = "This is no text file. Expected CSV, a workbook, JSON, GraphML or TSPLIB."


class Upload(NamedTuple):
    name: str
    content: bytes
    pointer: str

    def fault(self, detail: str) -> InvalidInput:
        return InvalidInput.at(self.pointer, f"{self.name}: {detail}")

    def text(self, legacy: str | None) -> str:
        """Unicode is recognised. A legacy code page cannot be, so it is asked for."""
        encoding = json.detect_encoding(self.content)
        try:
            text = self.content.decode(encoding)
        except UnicodeError as error:
            if not legacy and encoding == "utf-8":
                raise self._which_code_page(getattr(error, "start", 0)) from None
            try:
                text = self.content.decode(legacy or encoding)
            except UnicodeError:
                raise self.fault(f"The text is not valid {legacy or encoding}.") from None
        text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # some programs pad a file, or mark its end
        if "\x00" in text:
            raise self.fault(_NO_TEXT)
        return text.encode(errors="replace").decode()

    def _which_code_page(self, position: int) -> InvalidInput:
        if b"\x00" in self.content:
            return self.fault(_NO_TEXT)
        lines = self.content[: position + 1].splitlines()
        sample = (lines[-1][-20:] + self.content[position + 1 : position + 20]).splitlines()[0]
        reading = (
            f"As cp1252, which Windows uses in the West, it has {quote(sample.decode('cp1252', 'replace'))}."
        )
        return ask("encoding", f"{self.name}, row {len(lines)}: The text is not UTF-8. {reading}")
