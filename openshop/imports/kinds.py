"""Which table has the jobs, crews, places or travel times: as the user says, or by all of its evidence."""

from openshop.imports.crews.columns import weekday_of
from openshop.imports.options import ask
from openshop.imports.roles import KINDS
from openshop.imports.tables.choices import is_called, is_sheet_called
from openshop.imports.tables.headings import Heading, read_heading
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Column, Table, listed, starts_as_number
from openshop.imports.tables.values import Values
from openshop.imports.travel.edge_tables import has_road_ends
from openshop.model.errors import InvalidInput, quote
from openshop.model.instance import SECONDS_PER

Scores = dict[str, float]
_SAMPLE = 200
_SURE = 3  # a score that needs no second opinion
_CLEAR_LEAD = 2
_AXES = ("x", "y", "latitude", "longitude")


def give_kinds(tables: list[Table], report: Report) -> set[tuple[str, str]]:
    """Those that the user gives. Returns the parts of the option `kinds` that name any of the tables."""
    options, heeded = report.options, set()

    def give(table: Table, kind: str) -> None:
        report.tables[table].kind, report.tables[table].is_kind_given = kind, True

    pairs = [(kind, name.strip()) for kind, names in options.kinds for name in (names, *names.split(","))]
    for kind, name in pairs:
        named = [table for table in tables if is_sheet_called(name, table)]
        named = named or [table for table in tables if is_called(name, table.file, table.pointer)]
        if named[1:] and kind != "ignore":  # of a workbook, the sheet that is most like it
            named = [max(named, key=lambda table: _scores(table, report)[kind])]
        for table in named:
            give(table, kind)
            heeded.add((kind, name))
    sheets = [table for table in tables if table.sheet]
    if options.sheet and sheets:
        if not (wanted := [table for table in sheets if table.sheet == options.sheet]):
            raise ask(
                "sheet", f"{sheets[0].file} has no sheet {quote(options.sheet)}. It has {_titles(sheets)}."
            )
        give(wanted[0], "jobs")
    taken = {reading.kind for reading in report.tables.values()} - {"ignore"}
    for table, saved in report.choices.saved_tables.items():
        if not report.tables[table].kind and saved.kind not in taken:
            give(table, saved.kind)
    return heeded


def guess_kinds(report: Report) -> dict[str, Table]:
    """For the tables that have none yet. Returns the table of each kind."""
    readings, chosen = report.tables, _given_tables(report)
    scores = {table: _scores(table, report) for table, reading in readings.items() if not reading.kind}
    for table, own in scores.items():
        readings[table].kind = max(own, key=own.__getitem__)
    candidates = [table for table in scores if not table.sheet or len(readings) == 1 or _is_data(table)]
    # The surest go first, so that a doubtful table takes the kind that is still free.
    candidates.sort(key=lambda table: (table.has_header, _lead(scores[table])), reverse=True)
    for table in candidates:
        free = {kind: score for kind, score in scores[table].items() if kind not in chosen and score > 0}
        kind = max(free, key=free.__getitem__, default=None)
        if kind and _may_be(table, kind, scores[table]):
            chosen[kind] = table
    if "jobs" not in chosen:
        _find_jobs(chosen, scores, report)
    for table in (table for table in scores if table not in chosen.values()):
        _leave_out(table, chosen, scores, report)
    guessed = {table: kind for kind, table in chosen.items() if table in scores}
    for table, kind in guessed.items():
        readings[table].kind = kind
        if kind != "jobs" and _lead(scores[table], kind) < 1:
            cure = "If that is wrong, say so in the option kinds."
            report.warn(f"{table.name} was taken for the {kind}. {cure}")
    report.choices.warn_of_misfits(guessed)
    return chosen


def _given_tables(report: Report) -> dict[str, Table]:
    chosen: dict[str, Table] = {}
    for table, reading in report.tables.items():
        if reading.kind and reading.kind != "ignore" and chosen.setdefault(reading.kind, table) is not table:
            raise _which(reading.kind, [chosen[reading.kind], table])
    return chosen


def _may_be(table: Table, kind: str, scores: Scores) -> bool:
    """A table that is plainly of one kind is not taken for another, nor a sheet on little evidence."""
    if scores[kind] == max(scores.values()):
        return kind == "jobs" or not table.sheet or scores[kind] >= _SURE - 1
    return kind != "travel" and scores[kind] >= 1 and _lead(scores, kind) > -_SURE - 1


def _find_jobs(chosen: dict[str, Table], scores: dict[Table, Scores], report: Report) -> None:
    """A list without durations looks like places, or even like crews. One without rows looks like notes."""
    sheets = [table for table in scores if table.sheet and table not in chosen.values()]
    empty = [table for table in sheets if table.has_header and report.tables[table].kind == "jobs"]
    crews = scores.get(chosen["crews"]) if "crews" in chosen else None
    if empty and chosen.keys() != {"travel"}:
        chosen["jobs"] = empty[0]
    elif chosen.get("places") in scores:
        chosen["jobs"] = chosen.pop("places")
    elif crews and (report.options.durations or crews["crews"] <= _SURE or crews["jobs"] >= _SURE):
        chosen["jobs"] = chosen.pop("crews")
    elif sheets and not chosen:
        raise ask("sheet", f"{sheets[0].file}: Which of {_titles(sheets)} has the jobs?")
    elif chosen.keys() - {"travel"}:
        taken = ", and ".join(f"{table.name} was taken for the {kind}" for kind, table in chosen.items())
        raise ask("kinds", f"No table has jobs: {taken}. Add one, or name it as in jobs=#1.")


def _leave_out(table: Table, chosen: dict[str, Table], scores: dict[Table, Scores], report: Report) -> None:
    kind = str(report.tables[table].kind)
    rival = chosen.get(kind)
    is_close = rival in scores and scores[rival][kind] - scores[table][kind] < _CLEAR_LEAD
    if not table.sheet or (is_close and table.has_header and _is_data(table) and scores[table][kind] >= 1):
        raise _which(kind, [rival, table] if rival else [table])
    report.tables[table].kind = "ignore"
    if _is_data(table):
        why = f"the {kind} are in {rival.name}" if rival and table.has_header else "it was not understood"
        report.warn(
            f"{table.name} was left out: {why}. The option kinds can say what it is, or to ignore it."
        )


def _which(kind: str, tables: list[Table]) -> InvalidInput:
    if (
        kind == "jobs"
        and tables[1:]
        and all(table.sheet and table.file == tables[0].file for table in tables)
    ):
        return ask("sheet", f"{tables[0].file}: Which of {_titles(tables)} has the jobs?")
    last = tables[-1]
    columns = "; ".join(f"{table.name} has {listed(table.columns, 6)}" for table in tables)
    example = f"{'crews' if kind != 'crews' else 'ignore'}={last.sheet or last.title}"
    return ask(
        "kinds",
        f"Only one table can have the {kind}, but {' and '.join(table.name for table in tables)} both seem "
        "to: "
        f"{columns}. Say which is {', '.join(KINDS[:-1])} or to ignore, as in {example}.",
    )


def _titles(tables: list[Table]) -> str:
    return listed(quote(table.sheet) for table in tables)


def _is_data(table: Table) -> bool:
    """As notes and instructions are not."""
    has_figures = any(row.cells[1:] and any(map(starts_as_number, row.cells)) for row in table.rows[1:50])
    return has_figures or (table.has_header and bool(table.below_header))


def _lead(scores: Scores, kind: str | None = None) -> float:
    """Of that kind, or else of the likeliest, over the best of the others."""
    kind = kind or max(scores, key=scores.__getitem__)
    return scores[kind] - max(score for other, score in scores.items() if other != kind)


def _scores(table: Table, report: Report) -> Scores:
    """No one word decides: a roster may have numbers and places, and a work list crews and shifts."""
    rows = table.below_header[:_SAMPLE]
    values = {column: Values(column, rows) for column in table.columns[:_SAMPLE]}
    # What the first column names is what a row is.
    keys = (
        column.heading for column in values if not (values[column].temporal or column.heading.is_("number"))
    )
    key, title = next(keys, read_heading("")), read_heading(table.title)
    titled = 4 if table.sheet else 2  # a file's name is often that of a day, a team or a town
    scores = {
        "jobs": 1 + titled * title.has("jobs") + _job_score(key, values),
        "crews": titled * title.has("crew", "crews", "roster") + _crew_score(key, values),
        "places": _place_score(key, values, titled * (title.has("places") or title.is_("depot"))),
        "travel": 0.0,
    }
    if has_road_ends(table):
        has_times = any(_is_a_length(own) and _is_unknown(column.heading) for column, own in values.items())
        scores["travel"] = 1.25 + titled * title.has("roads") + 5 * has_times
        scores["crews"] += key.has("crew")  # they are its homes
    for kind in report.choices.implied_kinds(table):
        scores[kind] += 4 * _SURE
    return scores


def _is_a_length(values: Values) -> bool:
    return values.timed >= 0.5 and not values.times_of_day


def _is_work(column: Column, values: Values) -> bool:
    heading = column.heading
    is_marked = heading.unit in SECONDS_PER or heading.has("duration") or values.have_units
    of_crews = heading.has("shift", "break", "limit", "overtime", "money", "available", "period", "travel")
    return is_marked and _is_a_length(values) and not (of_crews or heading.end or heading.has("setup"))


def _is_unknown(heading: Heading) -> bool:
    return not (heading.end or heading.has("limit", "capacity", "money", "number", "setup", *_AXES))


def _job_score(key: Heading, values: dict[Column, Values]) -> float:
    headings = [column.heading for column in values if not column.heading.has("limit", "capacity", "money")]
    names_jobs = key.has("jobs", "customer") and not key.has("limit", "crew")
    concepts = ("window", "due", "priority", "customer", "load")
    rules = sum(any(heading.has(concept) for heading in headings) for concept in concepts)
    has_work = any(_is_work(column, own) for column, own in values.items())
    has_estimates = any(own.round_minutes and _is_unknown(column.heading) for column, own in values.items())
    return 3 * names_jobs + (4 if has_work else has_estimates) + min(2, rules)


def _crew_score(key: Heading, values: dict[Column, Values]) -> float:
    def has(*concepts: str) -> bool:
        return any(column.heading.has(*concepts) for column in values)

    def is_named(column: Column) -> bool:
        return column.heading.has("crew", "crews") and (
            not values[column].timed or column.heading.has("number")
        )

    ends = {column.heading.end for column, own in values.items() if own.clocks or own.numeric}
    has_hours = (
        any(own.spans for own in values.values()) or {"from", "until"} <= ends or {"from", "start_by"} <= ends
    )
    has_shift = has("shift") or sum(weekday_of(column) is not None for column in values) > 2
    names = [column.heading for column in values if is_named(column)]
    terms = sum(
        map(has, ("capacity", "overtime", "pace", "speed", "break", "limit", "hourly", "home", "available"))
    )
    has_skills = any(column.heading.has("skills") and len(column.heading.words) == 1 for column in values)
    return (
        (4 if key in names else bool(names))
        + (3 if has_shift else 1.5 * has_hours)
        + min(4, 1.5 * terms)
        + 1.5 * has_skills
    )


def _place_score(key: Heading, values: dict[Column, Values], titled: float) -> float:
    headings = [column.heading for column in values]
    if not any(one.is_("east") or one.has("latitude", "x", "point", "address", "setup") for one in headings):
        return 0
    has_work = any(
        _is_work(column, own) or (own.round_minutes and _is_unknown(column.heading))
        for column, own in values.items()
    )
    names_depots = key.without("number", "title").is_("depot") and not key.end
    return (0 if has_work else 1.5) + titled + (4 if names_depots else 2 * key.has("location", "site"))
