"""Headings and rows that sound like one thing, and are another."""

import pytest

from tests.openshop.imports.files import BY_AIR, imported, refusal

WORK = [[20, 45], [30, 60], [55, 25]]
MONDAY = {"time_unit": "minutes", "date": "2027-03-01 07:00", "time_zone": "Europe/Berlin"}


def jobs(header="job;a;b", *cells):
    """`cells` are those of further columns, the same in each row."""
    rows = (";".join(map(str, [name, *own, *cells])) for name, own in zip("pqr", WORK, strict=True))
    return "\n".join([header, *rows])


def reading(text, **options):
    document = imported(text, time_unit="minutes", **options)
    return {job["id"]: job["durations"] for job in document["jobs"]}, document.get("warnings", [])


RIGHT = dict(zip("pqr", WORK, strict=True))


@pytest.mark.parametrize(
    "crews",
    [
        *("Code check;Number plates", "Floor laying;Area cleaning", "Total care;Sum pump"),
        *("Van;Truck", "Diagnostic;Intervention", "Gas meter;Water meter", "Mise en service;Pose"),
        *("Start;Finish", "From;To", "U;V", "Long;Short", "Std clean;After hours team"),
    ],
)
def test_crews_may_sound_like_something_else(crews):
    assert reading(jobs(f"job;{crews}")) == (RIGHT, [])


@pytest.mark.parametrize(
    "text",
    [
        jobs(";a;b"),
        jobs("job;a;b;Дом;Кв.;PO#", 7, 3, 771),
        "Remarks;Xyz;a;b\nring;p;20;45\ndog;q;30;60\nkey;r;55;25",
        "job;a;b\np;20;45\nq;30;60\nTotal Nord;50;105\nr;55;25\nTotal Sud;55;25\nTotal;105;130",
        "job;a (min);Werkuren\np;20;0,75\nq;30;1\nr;ca. 55 min;25 min",
        "job;a;b\np;20;3/4 h\nq;1/2 h;~1 h\nr;55;25",
        "job;crew;time;unit\np;a;20;min\np;b;0.75;h\nq;a;30;min\nq;b;1;h\nr;a;55;min\nr;b;25;min",
        "Customer;Task;Minutes\np;a;20\np;b;45\nq;a;30\nq;b;60\nr;a;55\nr;b;25",
        "job;step;crew;min\np;1;a;20\np;2;b;45\nq;1;a;30\nq;2;b;60\nr;1;a;55\nr;2;b;25",
    ],
)
def test_layouts_of_the_same_jobs(text):
    assert reading(text) == (RIGHT, [])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Cost of repair", (120, 80, 45)),
        ("Altitude", (1520, 1480, 1610)),
        ("Crew size", (2, 1, 2)),
        ("Stundensatz", (60, 80, 45)),
        ("Total work", (70, 95, 85)),
        ("Zähler", (771, 790, 802)),
        ("Kran", ("ganzer Tag", "", "halber Tag")),
        ("Crane", ("30-45", "", "20-30")),
    ],
)
def test_a_doubtful_column_is_left_out_and_told(heading, cells):
    rows = zip(jobs().splitlines(), (heading, *cells), strict=True)
    work, (warning,) = reading("\n".join(f"{row};{cell}" for row, cell in rows))
    assert (work, heading in warning) == (RIGHT, True)


@pytest.mark.parametrize(
    ("rows", "words"),
    [("Total for Monday;100;130", "as a total"), ("Total;105;130\nCapacity;480;480", "below the total")],
)
def test_a_doubtful_total_is_told(rows, words):
    assert words in reading(f"{jobs()}\n{rows}")[1][0]


@pytest.mark.parametrize(
    "header",
    [
        *(f"job;a (min);{name}" for name in ("Est. hours (b)", "Montage (Std./Stk.)", "Часов на ремонт")),
        ";min;h\njob;a;b",
    ],
)
def test_hours_beside_minutes(header):
    assert reading(f"{header}\np;20;6") == ({"p": [20, 360]}, [])


@pytest.mark.parametrize(
    "cell",
    ["Lon: 11.523, Lat: 48.112", "11.523,48.112,0", "MULTIPOINT ((11.523 48.112))", "Weg 5 (48.112, 11.523)"],
)
def test_coordinates_among_other_text(cell):
    assert imported(f"job;a;Wo\np;20;{cell}", **BY_AIR)["locations"] == [
        {"id": "p", "lat": 48.112, "lon": 11.523}
    ]


def test_a_speed_asks_for_a_plane():
    document = imported("job;RD_X;RD_Y;a\np;120;410;20", time_unit="minutes", speed="5")
    assert document["locations"] == [{"id": "p", "x": 120, "y": 410}]


def test_a_row_in_an_unknown_unit_is_refused():
    assert "'shifts'" in refusal("job;a;per\np;2;shifts", columns="unit=per").detail


def test_a_site_needs_no_travel_file():
    assert reading("Nr;Baustelle;a\n7;Mühle;20") == ({"7": [20]}, [])


def test_a_sum_in_rows_that_are_all_alike_is_chance():
    assert reading("job;a;b;c\np;30;30;60\nq;30;30;60\nr;30;30;60")[0]["r"] == [30, 30, 60]


@pytest.mark.parametrize(
    ("heading", "form", "warnings"),
    [
        ("Standort", "{} {}", 0),
        ("Karte", "https://maps.example/?q={},{}", 0),
        ("NB;OL", "{};{}", 1),
        ("Y;X", "{};{}", 1),
        ("Breite;Länge", "{} N;{} E", 0),
    ],
)
def test_coarse_coordinates(heading, form, warnings):
    text = f"job;a;{heading}\np;20;{form.format(48.11, 11.52)}\nq;30;{form.format(48.15, 11.61)}"
    document = imported(text, **BY_AIR)
    assert document["locations"][1] == {"id": "q", "lat": 48.15, "lon": 11.61}
    assert len(document.get("warnings", [])) == warnings


def test_a_letter_for_both_east_and_west_is_refused():
    assert "11,52 O" in refusal("job;a;Breite;Länge\np;20;48,11 N;11,52 O", **BY_AIR).detail


@pytest.mark.parametrize(
    ("headings", "cells", "end"),
    [
        ("von;bis", "09:00;12:00", "end_by"),
        ("de;à", "9;12", "end_by"),
        ("Not before;Not after", "09:00;12:00", "end_by"),
        ("Open;Close", "09:00;12:00", "end_by"),
        ("Au plus tôt;Au plus tard", "09:00;12:00", "start_by"),
        ("Window", "0900-1200", "end_by"),
    ],
)
def test_windows_beside_a_crew_called_a(headings, cells, end):
    job = imported(jobs(f"job;a;b;{headings}", cells), **MONDAY)["jobs"][0]
    assert job["durations"] == WORK[0]
    assert job["windows"] == [{"from": "2027-03-01T09:00:00+01:00", end: "2027-03-01T12:00:00+01:00"}]


@pytest.mark.parametrize(
    "crews",
    [
        "Équipe;Début;Fin\nX;8h;16h",
        "Cuadrilla;Entrada;Salida\nX;8:00;16:00",
        "Team;Arbeitsbeginn;Arbeitsende\nX;8.00;16.00",
    ],
)
def test_the_ends_of_a_shift(crews):
    (machine,) = imported(jobs(), crews, **MONDAY)["machines"]
    assert machine["shifts"] == [{"from": "2027-03-01T08:00:00+01:00", "until": "2027-03-01T16:00:00+01:00"}]


@pytest.mark.parametrize(
    ("heading", "one", "both"),
    [("Richtung", "->", "<->"), ("Direction", "one-way", "both"), ("Double sens", "N", "O")],
)
def test_directions_of_roads(heading, one, both):
    roads = f"from;to;km/h;mins;{heading}\np;q;30;5;{one}\nq;r;50;7;{both}\np;r;50;9;{both}"
    document = imported(jobs(), roads, time_unit="minutes")
    assert document["network"]["times"] == [[0, 5, 9], [None, 0, 7], [9, 7, 0]]
    assert ["'km/h' was left out" in warning for warning in document["warnings"]] == [True]
