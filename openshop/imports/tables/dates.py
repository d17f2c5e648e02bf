"""A start or an end whose date and time stand in two columns."""

from openshop.imports.tables.roles import Roles


def join_dates_and_times(found: Roles) -> None:
    """Beside "Start time", "Start date" is the row's date, and no start of its own."""
    guessed = [column for column in found.having("from", "until", "start_by") if column not in found.given]
    days = [column for column in guessed if found.values[column].only_days]
    if not any(found.values[column].clocks and not found.values[column].dates for column in guessed):
        return
    for column in days:
        date = found.one("date")
        if not date:
            found.roles[column] = "date"
        elif found.values[column].texts == found.values[date].texts:
            found.roles[column] = "detail"
        else:
            found.leave_out(
                [column], f"the date is in {date}", "For several days, write a range of dates there."
            )
