"""The columns with durations. Numbers are not a crew's merely because nothing else claims them."""

import re
from itertools import pairwise

from openshop.imports.jobs.columns.roles import OVERRULE, Roles
from openshop.imports.options import ask
from openshop.imports.tables.headings import UNIT_OF, key_of, means, words_of
from openshop.imports.tables.table import Column, listed, starts_as_number, text_of
from openshop.imports.tables.totals import total_columns
from openshop.imports.tables.values import Values
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER


def find_durations(found: Roles) -> None:
    likely = [column for column in found.free() if _may_be_durations(found, column)]
    for column in [column for column in likely if column.position in found.table.hidden_columns]:
        found.leave_out(column, "it is hidden")
        likely.remove(column)
    _leave_out_odd_sizes(found, likely)
    likely = [column for column in likely if column not in found.roles]
    for column, sums_up in total_columns(likely + found.durations, found.rows, found.unit_of).items():
        if column in likely:
            why = "" if sums_up else "it is called a total, though it is not the sum of the others"
            found.leave_out(column, why if column.heading.has("total") else "it is the sum of the others")
            likely.remove(column)
    if not (likely or found.durations):
        raise ask("durations", f"{found.table.name} has no column of durations.")
    _ask_unless_plain(found, likely)
    found.roles |= dict.fromkeys(likely, "duration")


def find_units(found: Roles) -> None:
    """A column that gives each row's unit of time. Single letters need a heading that says so."""
    for column in found.free():
        units = found.values[column].share(lambda text: UNIT_OF.get(key_of(text)) in SECONDS_PER) == 1
        if units and (column.heading.has("unit") or max(map(len, found.values[column].texts)) > 1):
            found.claim("unit", [column])


def _is_marked(found: Roles, column: Column) -> bool:
    return (
        found.is_timed(column)
        or _is_called_duration(column)
        or bool(column.group_unit and column.group_is_sure)
    )


def _is_called_duration(column: Column) -> bool:
    return column.heading.has("duration") or column.heading.is_("service")


def _may_be_durations(found: Roles, column: Column) -> bool:
    heading, values = column.heading, found.values[column]
    if not (heading.text or column.position):  # pandas and R number the rows in a first, nameless column
        return False
    if heading.has("travel") and not heading.has("crew") and values.timed:
        found.leave_out(column, "it seems to be travel, which depends on the route")
        return False
    if found.is_timed(column):
        return True
    if heading.unit == "metres" and heading.text[-1].isalpha() and values.round_minutes:
        found.leave_out(column, "it seems to be a length")  # or the fitting of meters
    if heading.unit or values.dates or values.unit:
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
            found.leave_out(column, "its heading does not sound like work")
        return False
    # "Zone team" is a crew, and "Team size" is not.
    is_crew = heading.has("crew") and not means(heading.words[-1], "measure", "money")
    # So are "Height work" and "Zone 1", where "Price paid" is not.
    first, *rest = heading.words or ("",)
    qualifies = len(rest) == 1 and means(first, "qualifier") and values.round_minutes
    if qualifies and not means(rest[0], "measure", "money", "total", "qualified"):
        return True
    return is_crew or not _is_something_else(found, column)


def _is_namesake(found: Roles, column: Column) -> bool:
    """Whether "Van" or "Intervention" is a crew: it has minutes, beside jobs that have a row each."""
    names = [other for other in found.table.columns if found.values[other] and not found.values[other].timed]
    row_each = any(len(set(found.values[name].texts)) == len(found.rows) for name in names)
    return row_each and column.position > 0 and found.values[column].round_minutes


def _is_something_else(found: Roles, column: Column) -> bool:
    """Numbers under a heading without a unit. Where the word and the values disagree, it is told."""
    heading, values = column.heading, found.values[column]
    if values.padded or (heading.has("phone", "postcode") and values.code_digits >= 4):
        return True
    if heading.has("priority") and values.small_whole:
        return True
    if heading.is_("phone", "postcode"):
        found.report.warn(f"{found.table.name}: Column {column} was taken for a crew. {OVERRULE}")
        return False
    if not (
        heading.is_("priority", "note", "address", "date", "door", "paper") or heading.has("measure", "money")
    ):
        return False
    beside_marked = any(found.is_timed(other) for other in found.table.columns if found.values[other])
    if not (beside_marked or values.small_whole or values.code_digits >= 4):
        found.leave_out(column, "its heading does not sound like work")
    return True


def _leave_out_odd_sizes(found: Roles, likely: list[Column]) -> None:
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
            found.leave_out(column, "its numbers look like codes, not durations")
        elif values.counting and values.numbers[0] <= 1 and max(others) > 2 * values.numbers[-1]:
            found.leave_out(column, "it only counts the rows")
        elif values.numbers and max(values.numbers) <= 5 and min(others) >= 15:
            found.report.warn(
                f"{found.table.name}: Column {column} was taken for a crew, but its numbers are far smaller "
                "than the others'. If they are hours or no durations, say so in the option columns."
            )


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


def _ask_unless_plain(found: Roles, likely: list[Column]) -> None:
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
        raise InvalidInput(*ask("duration_columns", reason).errors, *otherwise.errors)


def warn_of_the_rest(found: Roles) -> None:
    chosen = found.options.durations or found.named
    for column in found.free():
        values, heading = found.values[column], column.heading
        if chosen or heading.has("note", "address", "number", "phone", "postcode", "customer", "title"):
            continue
        if 0 < values.timed < 0.5 or values.share(_tells_of_time) >= 0.5 or heading.is_("duration"):
            found.leave_out(column, f"not all of it is durations, such as {quote(values.texts[0])}")
        elif set(map(str.lower, values.texts)) == {"x"}:
            found.leave_out(column, "it has marks, but no durations")
        elif heading.is_("window", "due", "start_by") or (values.temporal and heading.has("from", "until")):
            found.leave_out(column, "its times were not understood")
    for column in found.durations:
        if not found.given_units.get(column) and not found.values[column].unit:
            _warn_of_unit(found, column)


def _tells_of_time(text: str) -> bool:
    """As "half an hour", "all day" and "30-45" do."""
    words = words_of(text[:100])
    return (
        any(UNIT_OF.get(word) in SECONDS_PER and len(word) > 2 for word in words)
        or any(means(first, "part") and means(second, "days") for first, second in pairwise(words))
        or bool(re.fullmatch(r"[1-9]\d?[05] ?[-–] ?[1-9]\d?[05]", text))
    )


def _warn_of_unit(found: Roles, column: Column) -> None:
    guessed = column.group_unit and not (column.heading.unit or column.group_is_sure)
    if guessed and column.group_unit != found.options.time_unit:
        found.report.warn(
            f"{found.table.name}: Column {column} was read in {column.group_unit}, as the row above the "
            "header says. If that is wrong, put the unit in its heading."
        )
    if not column.unit and (word := _possible_unit(found, column)):
        found.report.warn(
            f"{found.table.name}: {quote(word)} in column {column} was not taken for a unit. "
            "If it is one, or these are no durations, say so in the option columns."
        )


def _possible_unit(found: Roles, column: Column) -> str | None:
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
