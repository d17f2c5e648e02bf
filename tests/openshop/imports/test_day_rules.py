from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import openshop
from tests.openshop.imports.files import MONDAY, at, imported, refusal, workbook

TEMPLATE = Path(__file__).parents[3] / "examples" / "working-day.xlsx"
JOBS = "job;survey (min);repair (min)\nschool;20;60\nmill;10;"


def job_with(**cells):
    text = f"job\trepair (min)\t{chr(9).join(cells)}\nschool\t30\t{chr(9).join(cells.values())}"
    (job,) = imported(text, **MONDAY)["jobs"]
    return {name: value for name, value in job.items() if name not in ("id", "durations")}


MORNING = {"from": at("09:00"), "end_by": at("12:00")}
NEXT_MORNING = {"from": at("09:00", 2), "end_by": at("12:00", 2)}


@pytest.mark.parametrize(
    ("cells", "windows"),
    [
        *(
            ({"window": text}, [MORNING])
            for text in (
                "9-12",
                "09:00 – 12:00",
                "9am-12pm",
                "9h-12h00",
                "9.00-12.00",
                "von 9 bis 12 Uhr",
                "с 9 до 12",
            )
        ),
        ({"Zeitfenster": "9-12; 14-16:30"}, [MORNING, {"from": at("14:00"), "end_by": at("16:30")}]),
        ({"Opening hours": "9-5"}, [{"from": at("09:00"), "end_by": at("17:00")}]),
        ({"window": "1-4pm"}, [{"from": at("13:00"), "end_by": at("16:00")}]),
        ({"window": "22:00-02:00"}, [{"from": at("22:00"), "end_by": at("02:00", 2)}]),
        ({"window": "before 12:00"}, [{"end_by": at("12:00")}]),
        ({"Termin": "09:00"}, [{"from": at("09:00"), "start_by": at("09:00")}]),
        ({"from": "09:00", "to": "12:00"}, [MORNING]),
        ({"von": "9", "bis": "12"}, [MORNING]),
        (
            {"earliest": "9:00:00", "latest start": "12:00:00"},
            [{"from": at("09:00"), "start_by": at("12:00")}],
        ),
        ({"from": "60", "to": "240"}, [{"from": 60, "end_by": 240}]),
        ({"window": "02.03.2027 9-12"}, [NEXT_MORNING]),
        ({"Datum": "2. März 2027", "window": "9-12"}, [NEXT_MORNING]),
        ({"date": "Mar 2, 2027", "window": "9-12"}, [NEXT_MORNING]),
        ({"date": "2027-03-02", "window": "9-12"}, [NEXT_MORNING]),
        ({"from": "2027-03-02 09:00:00", "until": "2027-03-02T11:00Z"}, [NEXT_MORNING]),
        ({"date": "2027-03-01 - 2027-03-02", "window": "9-12"}, [MORNING, NEXT_MORNING]),
        ({"date": "3/13/2027"}, [{"from": at("00:00", 13), "end_by": at("00:00", 14)}]),
    ],
)
def test_windows_as_people_write_them(cells, windows):
    assert job_with(**cells) == {"windows": windows}


def test_due_and_penalty():
    assert job_with(Fällig="10:30", penalty="50") == {"due": at("10:30"), "penalty": 50}
    assert job_with(deadline="2027-03-02") == {"due": at("00:00", 3)}


@pytest.mark.parametrize(
    "crews",
    [
        "crew;skills;shift;break\nAna;survey;8-16:30;\nBo;Survey, repair;7-15;30 min 12:00-13:30",
        "Trupp;Gewerke;von;bis;Pause (min);Pause ab;Pause bis\n"
        "Ana;survey;08:00;16:30;;;\nBo;survey und repair;07:00;15:00;30;12:00;13:30",
        "name;survey;repair;shift;break (h);break window\nAna;x;;8-16:30;;\nBo;x;x;7-3;0,5;12-13:30",
    ],
)
def test_crews_come_from_a_second_table(crews):
    document = imported(crews, JOBS, **MONDAY, order="Survey,repair")
    lunch = {"duration": 30, "from": at("12:00"), "start_by": at("13:00")}
    assert document["machines"] == [
        {"id": "Ana", "skills": ["survey"], "shifts": [{"from": at("08:00"), "until": at("16:30")}]},
        {
            "id": "Bo",
            "skills": ["survey", "repair"],
            "shifts": [{"from": at("07:00"), "until": at("15:00"), "breaks": [lunch]}],
        },
    ]
    assert (document["start_time"], document["order"]) == (at("07:00"), ["survey", "repair"])
    assert "warnings" not in document


def test_crews_start_and_end_at_named_places_or_at_their_coordinates():
    jobs = "job;x;y;fix (min);crew\nYard;0;0\nmill;3;4;10;bo\nfarm;6;8;10"
    crews = "crew;start;end;x;y\nAna;;none;9;9\nBo;YARD;farm\nCy"
    document = imported(jobs, crews, speed="1")
    assert document["machines"] == [
        {"id": "Ana", "start_location": "Start of Ana", "returns": False},
        {"id": "Bo", "start_location": "Yard", "end_location": "farm"},
        {"id": "Cy"},
    ]
    assert (document["depot"], document["pins"]) == (
        "Yard",
        [{"job": "mill", "skill": "fix", "machine": "Bo"}],
    )


def test_a_week_across_the_change_to_summer_time():
    jobs = "job;fix (h);window\na;3;9-12\nb;3;9-12\nc;3;9-12"
    crews = "crew;date;shift\nAna;2027-03-26;8-16\nAna;2027-03-29 - 2027-03-30;8-16"
    solution = openshop.solve(imported(jobs, crews, time_zone="Europe/Berlin")).to_dict()
    steps = [step for route in solution["routes"] for step in route["steps"]]
    assert [step["start_at"] for step in steps] == [at("09:00", 26), at("09:00", 29, 2), at("09:00", 30, 2)]
    assert [step["start"] for step in steps] == [1, 72, 96]


def test_a_night_shift_is_an_hour_shorter_when_the_clocks_go_forward():
    crews = "crew;shift;break\nAna;22:00-06:00;04:00-04:30"
    instance = openshop.load(imported(JOBS, crews, **MONDAY | {"date": "2027-03-27"}))
    (shift,) = instance.rules.machines[0].shifts
    assert (shift.opens, shift.until, shift.breaks) == (0, 420, ((30, 300, 300),))


@pytest.mark.parametrize(
    ("files", "options", "pointer", "words"),
    [
        (["job;a (min);window\np;5;9-12"], {}, "/date", "row 2, column 'window'"),
        (["job;a (min);window\np;5;9-12"], {"date": "2027-03-01"}, "/time_zone", "zone"),
        (["job;a (min);window\np;5;9-12"], MONDAY | {"time_zone": "Europe/Berlim"}, "/time_zone", "Berlin"),
        (["job;a (min);window\np;5;9-12\nq;5;mornings"], MONDAY, "/files/0/rows/3", "'mornings'"),
        (["job;a (min);due\np;5;01/03/2027 9:00"], MONDAY, "/date_order", "day or the month"),
        (["job;a (min);due\np;5;2027-03-28 02:30"], MONDAY, "/files/0/rows/2", "clocks skip"),
        (["job;x;y;a (min);penalty\np;1;1;5;9"], {"speed": "1"}, "/depot", "Where do the crews start"),
        ([JOBS], {"order": "survey,paint"}, "/order", "no skill 'paint'"),
        (["job;a (min);crew\np;5;Anna", "crew;skills\nAna;a"], {}, "/files/0/rows/2", "Did you mean 'Ana'"),
        ([JOBS, "crew;shift\nAna;8-12\nAna;11-15"], MONDAY, "/files/1/rows/2", "overlap"),
        ([JOBS, "crew;shift;break\nAna;8-16;12:00"], MONDAY, "/files/1/rows/2", "How long"),
        ([JOBS, "crew;shift;break\nAna;8-11;12:00-12:30"], MONDAY, "/files/1/rows/2", "outside the shift"),
        (["crew;shift\nAna;8-12"], MONDAY, "/kinds", "file0 was taken for the crews"),
    ],
)
def test_what_is_open_or_wrong_is_named(files, options, pointer, words):
    fault = refusal(*files, **options)
    assert (fault.pointer, words in fault.detail) == (pointer, True), fault


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([JOBS, "crew;skills;shift\nAna;survey, repiar;8-16\nBo;;8-16"], "Did you mean 'repair'"),
        ([JOBS, "crew;shift;break\nAna;8-17;30 min"], "middle third"),
        ([JOBS, "crew;shift;Alter\nAna;8-17;41"], "'Alter'"),
        (["job;a (min);window\np;5;9-12"], "may leave from 2027-03-01 08:00"),
        (["job;a (min);window\np;5;2027-09-12", "crew;shift\nAna;8-17"], "Did 9-12 become a date"),
    ],
)
def test_what_is_assumed_is_told(files, words):
    (warning,) = imported(*files, **MONDAY)["warnings"]
    assert words in warning


def test_one_workbook_holds_jobs_and_crews():
    crews = "crew;skills;shift\nAna;survey;8-16\nBo;repair;9-17"
    sheets = {
        name: [line.split(";") for line in text.splitlines()] for name, text in (("A", crews), ("B", JOBS))
    }
    assert imported(workbook(**sheets), **MONDAY) == imported(JOBS, crews, **MONDAY)


def test_the_template_is_a_whole_day():
    document = imported(TEMPLATE.read_bytes(), **MONDAY, speed_kmh="25", order="survey,repair", aim="cost")
    solution = openshop.solve(document | {"options": {"time_limit": 0.3}})
    assert (solution.warnings, solution.unassigned) == ([], [])
    assert {name for job in document["jobs"] for name in job} >= {
        *("windows", "due", "penalty", "priority", "delivery", "prefers", "allowed_machines", "details")
    }
    assert document["machines"][1].keys() >= {"costs", "capacity", "details"}
    assert document["pins"] and document["groups"]


CELLS = st.sampled_from(
    [
        *("", "9", "9-12", "25:00", "12:00", "30 min", "1e99", "-", "x", "2027-03-28", "02:30", "31.02.2027"),
        *("0001-01-01", "9999-12-31", "2027-03-01T09:00Z", "from 9", "until 9", "9-12;8", "a", "Ana", "²"),
        *("99999999999999", "1/2/27 - 3/2/27", "8-16", "12:00-12:30", "", "", "", ""),
    ]
)


@given(st.lists(CELLS, min_size=15, max_size=15), st.booleans())
def test_any_cells_are_read_or_refused_and_never_crash(cells, dated):
    jobs = "job|a (min)|date|window|from|until|due|penalty|crew\np|5|" + "|".join(cells[:7])
    crews = "crew|skills|date|shift|from|until|break|break from|break by\nAna|" + "|".join(cells[7:])
    for files in ([jobs], [jobs, "crew|skills\nAna|a"], ["job|a (min)\np|5", crews]):
        try:
            document = imported(*files, **MONDAY if dated else {})
        except openshop.InvalidInput as error:
            assert error.errors[0].detail
        else:
            assert openshop.load(document).job_ids == ["p"]
