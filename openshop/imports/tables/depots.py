"""Which rows of a table are depots."""

from openshop.imports.tables.headings import key_of, means, read_heading
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import Row
from openshop.imports.tables.values import flag_in


def find_depot_flag(found: Roles) -> None:
    """A column of yes and no under "Is depot", or one of types in which "depot" stands out."""
    for column in found.free():
        heading, values = column.heading, found.values[column]
        is_flag = values.flags and heading.has("depot") and not heading.has("reverse", "until", "note")
        is_type = heading.has("note") or heading.words[-1:] in (("kind",), ("role",), ("typ",), ("tipo",))
        depots = values.share(_says_depot)
        flagged = values.share(flag_in) * len(values.texts) / len(found.rows)
        if (is_flag and 0 < flagged <= 0.5) or (is_type and 0 < depots < 1):
            found.claim("depot", [column])


def is_flagged(found: Roles, row: Row) -> bool:
    text = found.text(row, "depot") or ""
    return bool(flag_in(text)) or is_called_depot(text)


def is_called_depot(name: str) -> bool:
    """As "Depot" and "Yard 2" are, and "Care home" is not."""
    return read_heading(name).without().is_("depot")


def _says_depot(text: str) -> bool:
    """A home or an office may be the type of a customer's place."""
    return means(word := key_of(text[:30]), "depot") and word not in ("home", "office", "warehouse", "yard")
