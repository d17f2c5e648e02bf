"""The columns that say where a job is, where its goods go, and which row is the depot."""

from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.roles import DROPOFF, POINT_ROLES, WINDOW_ROLES
from openshop.imports.tables.depots import find_depot_flag
from openshop.imports.tables.headings import key_of, means
from openshop.imports.tables.points import find_two_places
from openshop.imports.tables.table import Column

DROPOFF_PLACE = tuple(DROPOFF + role for role in ("location", *POINT_ROLES))


def find_places(found: JobRoles) -> None:
    dropoffs = [column for column in found.table.columns if _is_of_dropoff(column)]
    find_two_places(found, dropoffs, DROPOFF)
    find_depot_flag(found)
    found.claim("stop_type", [column for column in found.free() if _has_stop_types(found, column)])
    known = [column for column in found.free() if found.names(column, found.clues.places)]
    origins = [column for column in known if column.heading.has("pickup", "tail")]
    if targets := [column for column in known if column in dropoffs and origins]:
        found.claim("location", origins)
        found.claim(DROPOFF + "location", targets)
    named = [
        column for column in found.free() if column.heading.is_("location") and not found.is_timed(column)
    ]
    found.claim("location", [column for column in named if _agrees_with_coordinates(found, column)])
    if not found.one(*POINT_ROLES) and not any(
        column.heading.is_("id") for column in known if not found.values[column].numeric
    ):
        found.claim("location", [column for column in known if _refers_to_places(found, column)])


def doubt_unplaced_ends(found: JobRoles) -> None:
    """An origin and a destination that no table or travel file knows are more than a job's details."""
    texts = [
        column for column in found.free() if not (found.values[column].timed or found.values[column].temporal)
    ]
    origins = [column for column in texts if column.heading.without("address", "site").is_("pickup", "tail")]
    targets = [column for column in texts if column.heading.without("address", "site").is_("dropoff", "head")]
    if origins and targets and not found.one(*DROPOFF_PLACE):
        what = "kept only as details, since no coordinates or travel times were found for them"
        found.doubt(origins + targets, what, "Add those, and each row is a shipment.")


def find_dropoff_rules(found: JobRoles) -> None:
    """In a row with two places, a heading such as "Delivery window" belongs to the second."""
    if not found.one(*DROPOFF_PLACE):
        return
    for column in found.having(*WINDOW_ROLES):
        if column.heading.has("dropoff") and column not in found.given:
            found.roles[column] = DROPOFF + found.roles[column]
    timed = [
        column
        for column in found.free()
        if (found.is_timed(column) or column.heading.has("duration"))
        and not found.values[column].times_of_day
    ]
    if timed[1:]:
        found.claim(DROPOFF + "duration", [column for column in timed if column.heading.has("dropoff")])


def stop_type(text: str) -> str | None:
    word = key_of(text[:30])
    return next(
        (kind for kind in ("pickup", "dropoff") if means(word, kind)),
        {"p": "pickup", "d": "dropoff"}.get(word),
    )


def _is_of_dropoff(column: Column) -> bool:
    return column.heading.has("dropoff") or column.heading.words[:1] in (("to",), ("end",))


def _has_stop_types(found: JobRoles, column: Column) -> bool:
    values = found.values[column]
    is_plain = column.heading.has("note") or max(map(len, values.texts)) > 1  # P and D may be names
    return is_plain and values.share(stop_type) > 0.5 and "pickup" in map(stop_type, values.texts)


def _refers_to_places(found: JobRoles, column: Column) -> bool:
    """A job's own name or number may equal a place's by chance, and "Depot" says where its crew starts."""
    is_own = column.heading.has("title", "jobs", "depot") or column.heading.is_("id")
    return not is_own and not found.is_timed(column)


def _agrees_with_coordinates(found: JobRoles, column: Column) -> bool:
    """A "Location" that is the same at several coordinates is a town or a district."""
    axes = found.having(*POINT_ROLES)
    points: dict[object, set[object]] = {}
    for row in found.rows:
        point = tuple(row.at(axis.position) for axis in axes)
        if any(cell != "" for cell in point) and (name := row.at(column.position)) != "":
            points.setdefault(name, set()).add(point)
    moved = sum(len(own) > 1 for own in points.values())
    return not moved or (moved == 1 and len(points) > 3)  # one alone is a slip, and is then refused
