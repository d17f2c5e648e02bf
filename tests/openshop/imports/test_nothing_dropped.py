"""Whatever its heading and the options, a column of figures shapes the plan or is named in a warning."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import openshop
from openshop.imports.roles import ROLES_OF
from openshop.imports.tables.headings import folded
from openshop.imports.tables.words import WORDS
from tests.openshop.imports.files import MONDAY, imported, without_details

TABLES = {
    "jobs": "Job|Lat|Lon|Repair (min)\nYard|53.5|9.9|\nmill|53.6|10.1|40\nfarm|53.7|10|25\nshop|53.4|10|30",
    "crews": "Crew|Shift\nAna|7-17\nBo|8-18\nCy|8-18\nDi|6-16",
    "places": "Depot|Lat|Lon\nNorth|53.8|10\nSouth|53.3|10\nEast|53.5|10.3\nWest|53.5|9.6",
    "travel": "from|to|time (min)\nYard|mill|5\nmill|farm|6\nfarm|shop|7\nshop|Yard|8",
}
# Two fillings of each kind, which no rule reads alike.
FIGURES = [
    (["3", "4", "7", "2"], ["5", "8", "1", "9"]),
    (["480", "540", "615", "720"], ["500", "570", "645", "780"]),
    (["1.5", "0.75", "2.25", "1.25"], ["2.5", "1.75", "0.25", "3.25"]),
    (["09:00", "10:30", "11:00", "13:15"], ["09:45", "11:30", "12:00", "14:15"]),
    (["9:00:00 AM", "10:00:00 AM", "1:00:00 PM", "2:00:00 PM"], ["8:30:00 AM", "11:00:00 AM"] * 2),
    (["9-12", "10-13", "9-11", "13-15"], ["10-11", "14-16", "12-14", "9-10"]),
    (["2027-03-01", "2027-03-02"] * 2, ["2027-03-03", "2027-03-04"] * 2),
    (["Mon", "Tue", "Mon", "Wed"], ["Thu", "Fri", "Fri", "Tue"]),
    (["yes", "no", "no", "yes"], ["no", "yes", "yes", "no"]),
    (["1", "0", "0", "0"], ["0", "1", "1", "0"]),
]
VOCABULARY = sorted(
    {folded(word.strip("*")) for words in WORDS.values() for word in words.split()[:6]} | {"zz"}
)
HEADINGS = st.builds(
    lambda words, gap, unit: gap.join(words) + unit,
    st.lists(st.sampled_from(VOCABULARY), min_size=1, max_size=2),
    st.sampled_from(" _"),
    st.sampled_from(["", "", "", " (min)", " (kg)", " 1"]),
)
OPTIONS = st.sampled_from([{}, {"duration_columns": "Repair"}, {"durations": "15"}, {"aim": "travel"}])


def read(kind, heading, cells, options):
    """The plan's rules, the column's role, and whether a warning names it."""
    lines = zip(TABLES[kind].splitlines(), [heading, *cells], strict=True)
    tables = {"jobs": TABLES["jobs"], "crews": TABLES["crews"], kind: "\n".join(map("|".join, lines))}
    kinds = ",".join(f"{one}=file{k}" for k, one in enumerate(tables))
    travel = {"directed": "false"} if kind == "travel" else {"speed_kmh": "30"}
    fixed = {"time_unit": "minutes", "depot": "North" if kind == "places" else "Yard", "explain": "tables"}
    answer = imported(*tables.values(), kinds=kinds, **MONDAY | travel | fixed | options)
    instance = answer["instance"]
    is_named = any(repr(heading) in warning for warning in instance.pop("warnings", []))
    rules = instance | {name: without_details(instance[name]) for name in ("jobs", "machines")}
    (table,) = (table for table in answer["tables"] if table["kind"] == kind)
    return rules, table["columns"][-1]["role"], is_named


@given(
    st.sampled_from(["jobs", "jobs", "crews", "crews", "places", "travel"]),
    HEADINGS,
    st.sampled_from(FIGURES),
    OPTIONS,
)
def test_a_column_of_figures_is_heeded_or_named(kind, heading, fillings, options):
    try:
        (first, role, is_named), (second, other_role, _) = (
            read(kind, heading, own, options) for own in fillings
        )
    except openshop.InvalidInput as error:
        assert error.errors[0].detail
        return
    # A label such as an order's number is kept as text. A depot is overruled here, and distance not priced.
    is_label = role == "detail" and fillings[0][0].isdecimal() and fillings[0][0] != "1"
    is_idle = role in ("depot", "distance") or (kind == "places" and role in ("id", "setup"))
    assert is_named or is_label or is_idle or role != other_role or first != second, role


@pytest.mark.parametrize("options", [{}, {"duration_columns": "Repair"}, {"durations": "15"}])
def test_no_option_switches_a_warning_off(options):
    jobs = """Job,Repair (min),Ring at,Made on,Dog,Floor
p,30,2027-02-01 09:00,2027-03-01,yes,3
q,20,2027-02-01 10:00,2027-03-02,no,1"""
    warnings = " ".join(imported(jobs, **options)["warnings"])
    assert all(f"'{heading}'" in warnings for heading in ("Ring at", "Made on", "Dog", "Floor"))


def test_each_of_many_columns_is_named():
    headings = [f"Flag {k}" for k in range(150)]
    jobs = f"Job,Repair (min),{','.join(headings)}\np,30" + ",yes" * 150
    warnings = " ".join(imported(jobs)["warnings"])
    assert all(f"'{heading}'" in warnings for heading in headings)


@pytest.mark.parametrize("kind", ["jobs", "crews"])
def test_any_role_for_any_column_is_heeded_or_refused_and_never_crashes(kind):
    for role in ROLES_OF[kind]:
        for cells, _ in FIGURES[1:7:2]:
            try:
                _, shown, is_named = read(kind, "zz", cells, {"columns": f"{role}={kind}:zz"})
            except openshop.InvalidInput as error:
                assert error.errors[0].detail
            else:
                assert (
                    shown == role
                    or is_named
                    or (shown, role in "hours minutes seconds") == ("duration", True)
                )
