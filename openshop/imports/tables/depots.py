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
        # A home or a warehouse may be a customer's, but not beside rows of the type "customer".
        depots = values.share(is_called_depot if values.share(_says_customer) else _says_depot)
        flagged = values.share(flag_in) * len(values.texts) / len(found.rows)
        if (is_flag and 0 < flagged <= 0.5) or (is_type and 0 < depots < 1):
            found.claim("depot", [column])


def is_flagged(found: Roles, row: Row) -> bool:
    text = found.text(row, "depot") or ""
    return bool(flag_in(text)) or is_called_depot(text)


def is_called_depot(name: str) -> bool:
    """As "Depot" and "Yard 2" are, and "Care home" is not."""
    return read_heading(name).without().is_("depot")


def _says_customer(text: str) -> bool:
    return means(key_of(text[:30]), "customer", "jobs")


def _says_depot(text: str) -> bool:
    return means(word := key_of(text[:30]), "depot") and word not in ("home", "office", "warehouse", "yard")
