"""The columns with durations. Numbers are not a crew's merely because nothing else claims them."""

import re
from statistics import median

from openshop.imports.jobs.columns.roles import JobRoles
from openshop.imports.options import ask, ask_all
from openshop.imports.roles import POINT_ROLES
from openshop.imports.tables.details import is_detail
from openshop.imports.tables.headings import UNIT_OF, key_of, means
from openshop.imports.tables.table import Column, listed, starts_as_number, text_of
from openshop.imports.tables.totals import total_columns
from openshop.imports.tables.values import Values
from openshop.model import limits
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

_LONGEST_BOOKING = 6  # hours: a typical span that is longer is a window


def find_durations(found: JobRoles) -> None:
    likely = [column for column in found.free() if _may_be_durations(found, column)]
    hidden = [column for column in likely if column.position in found.table.hidden_columns]
    found.leave_out(hidden, "it is hidden")
    likely = _beside_the_whole_job(found, [column for column in likely if column not in hidden])
    _leave_out_odd_sizes(found, likely)
    likely = [column for column in likely if column not in found.roles]
    for column, sums_up in total_columns(likely + found.durations, found.rows, found.unit_of).items():
        if column not in likely:
            continue
        likely.remove(column)
        if not column.heading.has("total"):
            found.leave_out([column], "it is the sum of the others")
        elif sums_up:
            found.roles[column] = "detail"
        else:
            found.leave_out([column], "it is called a total, though it is not the sum of the others")
    if not (likely or found.durations or _find_start_and_end(found)):
        cure = "Name one in the option columns, or let each job take the same time, such as 10."
        raise ask("durations", f"{found.table.name} has no column of durations. {cure}")
    _ask_unless_plain(found, likely)
    found.roles |= dict.fromkeys(likely, "duration")


def _beside_the_whole_job(found: JobRoles, likely: list[Column]) -> list[Column]:
    """Where one column is the job's own duration, other numbers are seldom further trades."""
    whole = [column for column in (*found.durations, *likely) if is_whole_job(column)]
    if not whole:
        return _beside_the_service(found, likely)
    if whole[1:] and not found.durations:
        raise ask("duration_columns", f"{found.table.name}: Which of {listed(whole)} is the duration?")
    others = [column for column in likely if column != whole[0]]
    trades = [
        column
        for column in others
        if _is_marked(found, column)
        and not (
            column in whole or whole[0].heading.is_("duration") or column.heading.has("not_work", "past")
        )
    ]
    found.doubt(trades, f"taken for another crew's work, beside {whole[0]}")
    found.leave_out([column for column in others if column not in trades], f"the duration is in {whole[0]}")
    return [column for column in likely if column not in found.roles]


def _beside_the_service(found: JobRoles, likely: list[Column]) -> list[Column]:
    """A "Service (min)" may be one trade among several, but not beside numbers that are unlike estimates."""
    marked = [column for column in (*found.durations, *likely) if _is_marked(found, column)]
    if len(marked) != 1 or marked[0].heading.without("whole_job").words:
        return likely
    odd = [column for column in likely if column != marked[0] and not found.values[column].round_minutes]
    found.leave_out(odd, f"the duration is in {marked[0]}")
    return [column for column in likely if column not in odd]


def is_whole_job(column: Column) -> bool:
    """As "Service time" is, and "Repair time" is not."""
    heading = column.heading
    is_generic = heading.has("duration") and not heading.without("whole_job", "duration").words
    return is_generic or (heading.unit in SECONDS_PER and (heading.only_unit or heading.is_("location")))


def _find_start_and_end(found: JobRoles) -> bool:
    """Work that is booked from one time to another. "Earliest" and "Window" say that it is not."""
    ends = found.having("from", "until", "window")
    roles = [found.roles[column] for column in ends]
    is_pair = sorted(roles) == ["from", "until"]
    if not (is_pair or (roles == ["window"] and found.values[ends[0]].spans)):
        return False
    for column in ends:
        is_limit = column.heading.has("window", "start_by") or "earliest" in column.heading.words
        if column in found.given or is_limit or found.values[column].only_days:
            return False
    if _typical_hours(found, ends) > _LONGEST_BOOKING:
        return False
    found.roles |= {column: "work_end" if found.roles[column] == "until" else "work_start" for column in ends}
    found.doubt(ends, "taken for the start and the end of the work", "If they are a window, give durations.")
    return True


def _typical_hours(found: JobRoles, ends: list[Column]) -> float:
    """Roughly, between the first and the last clock time of a row."""
    texts = (" ".join(text_of(row.at(column.position)) for column in ends) for row in found.rows[:200])
    hours = [re.findall(r"(?<![:+\d])(\d\d?):\d\d", text) for text in texts]
    return median([(int(own[-1]) - int(own[0])) % 12 for own in hours if own] or [0])


def find_units(found: JobRoles) -> None:
    """A column that gives each row's unit of time. Single letters need a heading that says so."""
    for column in found.free():
        units = found.values[column].share(lambda text: UNIT_OF.get(key_of(text)) in SECONDS_PER) == 1
        if units and (column.heading.has("unit") or max(map(len, found.values[column].texts)) > 1):
            found.claim("unit", [column])


def _is_marked(found: JobRoles, column: Column) -> bool:
    return (
        found.is_timed(column)
        or _is_called_duration(column)
        or bool(column.group_unit and column.group_is_sure)
    )


def _is_called_duration(column: Column) -> bool:
    return column.heading.has("duration") or column.heading.is_("service")


def _may_be_durations(found: JobRoles, column: Column) -> bool:
    heading, values = column.heading, found.values[column]
    if not (heading.text or column.position):  # pandas and R number the rows in a first, nameless column
        return False
    if heading.has("travel") and not heading.has("crew") and values.timed:
        found.leave_out([column], "it seems to be travel, which depends on the route")
        return False
    if _is_a_moment(column) or (heading.has("money") and heading.in_full.has("hourly")):
        return False
    if found.is_timed(column):
        return True
    if heading.unit == "metres" and heading.text[-1].isalpha() and values.round_minutes:
        found.leave_out([column], "it seems to be a length")  # or the fitting of meters
    if heading.unit or values.dates or values.unit:
        return False
    if values.flags and not _is_called_duration(column) and ("0" in values.texts or found.has_plain_work()):
        return False
    if values.timed < 0.5:
        wordy = heading.is_("duration") and not heading.has("note")
        return wordy and not values.temporal and values.share(starts_as_number) > 0
    if _is_called_duration(column) or (
        heading.is_trade and not values.small_whole and values.code_digits < 4
    ):
        return True
    if heading.is_("crew", "skill", "title", "customer", "site"):
        return _is_namesake(found, column)
    if heading.has("number"):
        if _is_namesake(found, column) and not values.evenly_spaced:
            found.leave_out([column], "its heading does not sound like work")
        return False
    # "Zone team" is a crew, and "Team size" is not.
    is_crew = heading.has("crew") and not means(heading.words[-1], "measure", "money")
    # So are "Height work" and "Zone 1", where "Price paid" is not.
    first, *rest = heading.words or ("",)
    qualifies = len(rest) == 1 and means(first, "qualifier") and values.round_minutes
    if qualifies and not means(rest[0], "measure", "money", "total", "qualified"):
        return True
    return is_crew or not _is_something_else(found, column)


def _is_a_moment(column: Column) -> bool:
    """As "Window start" and "Due time" are. "Finish" alone and "Window cleaning" may be trades."""
    heading = column.heading
    rest = heading.without("duration", "window", "date", "from", "until", "start_by", "due", "limit")
    is_limit = heading.end or heading.has("window", "date")
    return bool(is_limit and heading.words[1:] and not rest.words)


def _is_namesake(found: JobRoles, column: Column) -> bool:
    """Whether "Van" or "Intervention" is a crew: it has minutes, beside jobs that have a row each."""
    names = [other for other in found.table.columns if found.values[other] and not found.values[other].timed]
    row_each = any(len(set(found.values[name].texts)) == len(found.rows) for name in names)
    return row_each and column.position > 0 and found.values[column].round_minutes


def _is_something_else(found: JobRoles, column: Column) -> bool:
    """Numbers under a heading without a unit."""
    heading, values = column.heading, found.values[column]
    if values.padded or (heading.has("phone", "postcode") and values.code_digits >= 4):
        return True
    if heading.has("priority", "sequence") and values.small_whole:
        return True
    if heading.is_("phone", "postcode"):
        found.doubt([column], "taken for a crew")
        return False
    is_named = heading.is_("priority", "sequence", "note", "address", "date", "door", "paper")
    return is_named or heading.has("measure", "money", "capacity")


def _leave_out_odd_sizes(found: JobRoles, likely: list[Column]) -> None:
    """Unknown headings, whose numbers are unlike durations or unlike the others'."""
    in_seconds = found.options.time_unit == "seconds"
    for column in likely:
        values = found.values[column]
        others = [
            found.values[other].typical for other in likely if other != column and other not in found.roles
        ]
        if _is_marked(found, column) or column.heading.has("crew", "total") or not others:
            continue
        if _are_codes(values, others, in_seconds):
            found.leave_out([column], "its numbers look like codes, not durations")
        elif values.counting and values.numbers[0] <= 1 and max(others) > 2 * values.numbers[-1]:
            found.leave_out([column], "it only counts the rows")
        elif values.numbers and max(values.numbers) <= 5 and min(others) >= 15:
            cure = "If they are hours or no durations, say so in the option columns."
            found.doubt([column], "taken for a crew, but its numbers are far smaller than the others'", cure)


def _are_codes(values: Values, others: list[float], in_seconds: bool) -> bool:
    """`others` are the typical durations in the other columns."""
    digits, least = values.code_digits, min(values.numbers, default=0)
    if digits >= 5 + in_seconds:
        return True
    if in_seconds or len(values.texts) < 2 or not min(others):
        return False
    if digits == 4:
        return least > 15 * min(others)
    serial = len(set(values.numbers)) == len(values.texts) > 2 and values.spread < least / 5
    return digits == 3 and serial and least > 4 * max(others) and any(number % 5 for number in values.numbers)


def _ask_unless_plain(found: JobRoles, likely: list[Column]) -> None:
    for column in likely:
        if found.values[column].times_of_day and not _is_marked(found, column):
            question = f"Does column {column} hold durations, or times of day such as from or due?"
            raise ask("columns", f"{found.table.name}: {question}")
    # Where one heading says that it has durations, another that does not is in doubt.
    says_so = any(column.heading.unit or _is_called_duration(column) for column in likely)
    mixed = says_so and not all(_is_marked(found, column) for column in likely)
    negative = any(text_of(found.rows[0].at(column.position))[:2] == "-1" for column in likely)
    nameless = any(not column.heading.text for column in likely)
    if mixed or negative or nameless or len(likely) > limits.MACHINES:
        reason = f"{found.table.name}: Which of {listed(likely)} are the crews' durations?"
        otherwise = ask("durations", "If none is, each job can take the same.")
        raise ask_all([ask("duration_columns", reason), otherwise])


def doubt_durations(found: JobRoles) -> None:
    """Call it when all other roles are found."""
    plain = ("id", "location", "duration", "detail", *POINT_ROLES)
    has_other_figures = any(
        found.values[column].timed >= 0.5 or found.values[column].temporal
        for column in found.table.columns
        if found.roles.get(column) not in plain and not is_detail(column, found.values[column])
    )
    unmarked = [
        column
        for column in found.durations
        if not (column in found.named or _is_marked(found, column) or column.heading.is_trade)
        and not (found.values[column].round_minutes or found.values[column].clocks)
    ]
    if has_other_figures or len(found.durations) == 1:
        found.doubt_guess(unmarked, "taken for durations of work, which no heading confirms")
    for column in found.durations:
        if found.given.get(column) not in SECONDS_PER and not found.values[column].unit:
            _doubt_unit(found, column)


def _doubt_unit(found: JobRoles, column: Column) -> None:
    guessed = column.group_unit and not (column.heading.unit or column.group_is_sure)
    if guessed and column.group_unit != found.options.time_unit:
        found.doubt([column], f"read in {column.group_unit}, as the row above the header says")
    if not column.unit and (word := _possible_unit(found, column)):
        found.doubt([column], f"read without taking {quote(word)} for a unit")


def _possible_unit(found: JobRoles, column: Column) -> str | None:
    """As in "Montage (AW)", "Pose H" and "Days open", but not "Van (north)" or "Crew H"."""
    heading = column.heading
    others = [other for other in found.durations if other != column]
    if word := _last_brackets(column):
        shared = all(_last_brackets(other) == word for other in others)
        if shared or word.isupper() or any(other.unit for other in others):
            return word
    if heading.has("crew"):
        return None
    if heading.text.endswith(" H"):
        return "H"
    return next((word for word in heading.words if UNIT_OF.get(word) == "days"), None)


def _last_brackets(column: Column) -> str | None:
    brackets = re.search(r"[(\[]([^\W\d]{1,8})\.?[)\]]$", column.heading.text)
    return brackets[1] if brackets else None
