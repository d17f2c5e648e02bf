"""Every column and row is understood, plainly no part of the plan, named in a warning, or asked about."""

import pytest

from tests.openshop.imports.files import BY_AIR, imported, refusal, without_details

NAMES = ["Pump", "School", "Mill", "Clinic"]
LAT, LON = [52.2925, 52.2726, 52.2801, 52.2945], [10.1753, 10.1759, 10.0691, 10.1728]
SURVEY, REPAIR = [70, 25, 30, 40], [90, 30, 45, 120]
HOURS = [1.5, 0.5, 0.75, 2]
PLAIN = {"id": NAMES, "lat": LAT, "lon": LON, "survey": SURVEY, "repair": REPAIR}


def table(columns, *more_rows):
    rows = [list(columns), *zip(*columns.values(), strict=True), *more_rows]
    return "\n".join("\t".join(map(str, row)) for row in rows)


def renamed(*headings):
    return dict(zip(headings, PLAIN.values(), strict=True))


def in_one_cell(heading, form):
    points = [form.format(lat=lat, lon=lon) for lat, lon in zip(LAT, LON, strict=True)]
    return {"id": NAMES, heading: points, "survey": SURVEY, "repair": REPAIR}


def with_repair(heading, cells, survey="survey"):
    return {"id": NAMES, "lat": LAT, "lon": LON, survey: SURVEY, heading: cells}


def reading(text, **options):
    """All that makes the plan, and the warnings."""
    document = imported(text, **BY_AIR | options)
    return (without_details(document["jobs"]), document["locations"]), document.get("warnings", [])


RIGHT = reading(table(PLAIN))[0]


def test_the_plain_table():
    assert RIGHT[0][0] == {"id": "Pump", "location": "Pump", "durations": [70, 90]}
    assert RIGHT[1][3] == {"id": "Clinic", "lat": 52.2945, "lon": 10.1728}


@pytest.mark.parametrize(
    "columns",
    [
        renamed("Kunde", "Breite", "Länge", "Prüfung", "Montage"),
        renamed("Client", "Latitude (°)", "Longitude (°)", "Relevé", "Pose"),
        renamed("Nombre", "Latitud", "Longitud", "Revisión", "Montaje"),
        renamed("Cliente", "Latitudine", "Longitudine", "Rilievo", "Posa"),
        renamed("Klant", "Breedtegraad", "Lengtegraad", "Keuring", "Montage"),
        renamed("Объект", "Широта", "Долгота", "Осмотр", "Ремонт"),
        renamed("Job Title", "site_lat", "siteLng", "survey", "repair"),
        renamed("Zlecenie", "GPS Lat", "GPS Long", "survey", "repair"),
        renamed("id", "lat", "lon", "Priority team", "Window cleaning"),
        renamed("id", "lat", "lon", "Height work", "Zone 1"),
        renamed("id", "lat", "lon", "Windows", "Finish"),
        renamed("id", "lat", "lon", "Order picking", "Second fix"),
        renamed("id", "lat", "lon", "Gas (min)", "Telephone (min)"),
        in_one_cell("GPS", "{lat}, {lon}"),
        in_one_cell("Lat/Long", "{lat} {lon}"),
        in_one_cell("lon,lat", "{lon};{lat}"),
        in_one_cell("Wo", "({lat}, {lon})"),
        in_one_cell("geom", "SRID=4326;POINT({lon} {lat})"),
        in_one_cell("Link", "https://maps.example/?q={lat},{lon}"),
        in_one_cell("Position", "{lat}°N {lon}°E"),
        PLAIN | {"Auftragsnr.": [70412, 70415, 70418, 70421], "PLZ": ["00310", 20095, 20097, 20099]},
        PLAIN | {"Téléphone": ["01 23 45 67 89"] * 4, "Code postal": [75001] * 4, "Priorité": [1, 2, 1, 3]},
        PLAIN | {"House no": [12, 45, 7, 30]},
        PLAIN | {"Total work": [160, 55, 75, 160], "Address": ["12 High St"] * 4, "Tool": ["drill"] * 4},
        PLAIN | {"Итого": [160, 55, 75, 160]},
        with_repair("Montage (Std.)", HOURS, "Prüfung (Min.)"),
        with_repair("Pose (heures)", HOURS, "Relevé (mn)"),
        with_repair("Ремонт, ч", HOURS, "Осмотр, мин"),
        with_repair("Horas montaje", HOURS, "Minutos revisión"),
        with_repair("repair_h", HOURS, "survey_min"),
        with_repair("Montage in uren", HOURS, "Keuring [min]"),
        with_repair("repair (h:mm)", ["1:30", "0:30", "0:45", "2:00"], "survey (min)"),
        with_repair("repair", ["1h 30", "½ h", "45'", "2 hours"]),
        with_repair("repair", ["1 Std. 30 Min.", "0,5 Std", "0:45 h", "2 ч"]),
        with_repair("repair", ["1u30", "30m", "45 minutes", "1 hour and 60 minutes"]),
    ],
    ids=lambda columns: ",".join(columns),
)
def test_these_are_understood_without_a_doubt(columns):
    assert reading(table(columns)) == (RIGHT, [])


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (renamed("id", "Szerokość", "Długość", "survey", "repair"), "taken for latitude and longitude"),
        (renamed("id", "Y", "X", "survey", "repair"), "'X' was taken for longitude"),
        (renamed("id", "lat", "lon", "Gas", "Telephone"), "'Telephone' was taken for a crew"),
        (PLAIN | {"Zlecenie": [704121, 704158, 704183, 704219]}, "look like codes"),
        (PLAIN | {"Kod": [8001, 8045, 8032, 8001]}, "look like codes"),
        (PLAIN | {"Lp": [1, 2, 3, 4]}, "only counts the rows"),
        (PLAIN | {"Razem": [160, 55, 75, 160]}, "the sum of the others"),
        (PLAIN | {"Total": [160, 55, 75, 170]}, "not the sum"),
        (PLAIN | {"Floor": [20, 30, 45, 20]}, "'Floor' was left out"),
        (PLAIN | {"Fahrzeit (min)": [5, 10, 15, 20]}, "travel"),
        (PLAIN | {"crane": ["", "half an hour", "", ""]}, "'crane' was left out"),
        (PLAIN | {"crane": ["x", "", "x", ""]}, "'crane' was left out"),
        (PLAIN | {"crane": ["about 40", "", "tbc", "approx. 25"]}, "'crane' was left out"),
        (PLAIN | {"Weight (kg)": [20, 30, 40, 50]}, "no crew has a capacity"),
        (PLAIN | {"Price €": [99, 80, 75, 20]}, "'Price €' was left out"),
        (PLAIN | {"No of doors": [1, 2, 2, 1]}, "'No of doors' was left out"),
        (PLAIN | {"Date": ["2027-03-01"] * 4}, "date and time_zone"),
        (PLAIN | {"Status": ["open", "Cancelled", "open", "open"]}, "rows with 'Cancelled' are planned"),
        (PLAIN | {"Technician": ["Kim", "Lee", "Kim", "Lee"]}, "table of the crews"),
        (PLAIN | {"Due date": ["2027-03-01", "2027-03-02"] * 2}, "date and time_zone"),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else "",
)
def test_these_are_read_with_a_warning(columns, words):
    plan, (warning,) = reading(table(columns))
    assert plan == RIGHT
    assert words in warning


@pytest.mark.parametrize(
    ("columns", "pointer", "words"),
    [
        (PLAIN | {"lat": [""] * 4, "lon": [""] * 4}, "/files/0", "empty in every row"),
        (in_one_cell("GPS", ""), "/files/0", "empty in every row"),
        (PLAIN | {"Wann": ["09:00:00", "10:30:00"] * 2}, "/columns", "times of day"),
        (with_repair("repair (days)", HOURS, "survey (min)"), "/files/0/rows/2", "no set length"),
        (
            with_repair("repair (min)", ["", "half day", "", ""], "survey (min)"),
            "/files/0/rows/3",
            "half day",
        ),
    ],
)
def test_these_are_refused_with_the_cause(columns, pointer, words):
    fault = refusal(table(columns), **BY_AIR)
    assert (fault.pointer, words in fault.detail) == (pointer, True)


def test_numbers_far_smaller_than_the_others_are_doubted():
    assert "far smaller" in reading(table(with_repair("repair", HOURS)))[1][0]


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("Relevé H", "Pose H", ["H", "H"]),
        ("Aufmaß", "Montage (AW)", ["AW"]),
        ("survey (slots)", "repair (slots)", ["slots", "slots"]),
        ("survey", "Days needed", ["days"]),
        ("Crew G", "Crew H", []),
        ("survey (north)", "survey (south)", []),
    ],
)
def test_a_word_that_may_be_a_unit_is_named(first, second, words):
    warnings = reading(table(renamed("id", "lat", "lon", first, second)))[1]
    assert len(warnings) == len(words)
    for word, warning in zip(words, warnings, strict=True):
        assert f"without taking '{word}' for a unit" in warning


@pytest.mark.parametrize(
    "header",
    [
        "\t\t\tMinutes\tHours\nid\tlat\tlon\tsurvey\trepair",
        "id\tlat\tlon\tsurvey\trepair\n\t\t\tMin.\tStd.",
        "id\tlat\tlon\tDuration (min)\tDuration (h)\n\t\t\tsurvey\trepair",
        "Job\tCoordinates\t\tDuration (min)\tDuration (h)\n\tlat\tlon\tsurvey\trepair",
    ],
)
def test_a_header_may_take_two_rows(header):
    rows = table(with_repair("repair", HOURS)).partition("\n")[2]
    assert reading(f"{header}\n{rows}") == (RIGHT, [])


@pytest.mark.parametrize(
    "label", ["Total", "Summe:", "Total minutes", "Итого", "Totale generale", "Week total", ""]
)
def test_a_row_of_totals_is_no_job(label):
    assert reading(table(PLAIN, [label, "", "", 165, 285])) == (RIGHT, [])


def test_subtotals_are_no_jobs_and_an_unnamed_sum_is_told():
    text = "id,a,b\np,1,2\nq,3,4\nSubtotal,4,6\nr,5,7\ns,6,9\nSubtotal,11,16\nTotal,15,22"
    assert [job["id"] for job in imported(text)["jobs"]] == ["p", "q", "r", "s"]
    plan, (warning,) = reading(table(PLAIN, ["Razem", "", "", 165, 285]))
    assert (plan, "row 6 was left out" in warning) == (RIGHT, True)


@pytest.mark.parametrize("row", ["Total Garage,,,55,40", "Gesamtschule,,,55,40", "Total,52.3,10.1,55,40"])
def test_a_job_may_sound_like_a_total(row):
    name, lat, _, *durations = row.split(",")
    text = (
        table(PLAIN, row.split(","))
        if lat
        else table({"id": NAMES, "a": SURVEY, "b": REPAIR}, [name, *durations])
    )
    document = imported(text, **BY_AIR if lat else {})
    assert (document["jobs"][-1]["id"], document.get("warnings")) == (name, None)


def test_lengths_are_no_coordinates():
    document = imported(table({"job": NAMES, "Lathe": LAT, "Long saw": [13.25, 12.5, 14.5, 13.75]}))
    assert (len(document["machines"]), document.keys()) == (2, {"machines", "jobs"})


@pytest.mark.parametrize(
    ("name", "crew", "fill", "warned"),
    [
        ("site", "crew", True, 0),
        ("Auftrag", "Gewerk", False, 0),
        ("Klant", "Ploeg", True, 0),
        ("job", "Kto", True, 1),
    ],
)
def test_a_row_for_each_operation(name, crew, fill, warned):
    rows = [[name, "lat", "lon", crew, "duration (min)"]]
    for *place, survey, repair in zip(*PLAIN.values(), strict=True):
        rows += [[*place, "survey", survey], [*(place if fill else [""] * 3), "Repair", repair]]
    plan, warnings = reading("\n".join(",".join(map(str, row)) for row in rows))
    assert (plan, len(warnings)) == (RIGHT, warned)


def test_an_operation_in_two_rows_is_refused():
    assert "in row 2 too" in refusal("job,crew,minutes\np,a,1\nq,a,2\np,A,3").detail


def test_an_option_without_effect_and_addresses_without_travel_are_told():
    warnings = imported("id,Adresse,a (min)\np,Weg 1,5", **BY_AIR)["warnings"]
    assert ["no travel" in warning for warning in warnings] == [True, True]


def test_rows_without_durations_are_told_unless_they_are_yards():
    assert reading(table(PLAIN, ["Yard 3", 52.3, 10.1]))[1] == []
    assert "'Hall 3'" in reading(table(PLAIN, ["Hall 3", 52.3, 10.1]))[1][0]
    assert "'Farm'" in reading(table(PLAIN, ["Yard", 52.3, 10.1], ["Farm", 52.31, 10.1]))[1][0]


def test_the_option_columns_overrules_and_explain_tells():
    columns = renamed("K", "B", "L", "survey", "Zip, long") | {"Zip, long": HOURS, "A": SURVEY, "C": SURVEY}
    given = "id=K,lon=L,lat=b,hours=Zip, long,ignore=A,#7"
    assert reading(table(columns), columns=given) == (RIGHT, [])
    answer = imported(table(columns), **BY_AIR, columns=given, explain="true")
    assert answer["instance"]["jobs"] == RIGHT[0]
    assert answer["columns"][3:6] == [
        {"file": "file0", "heading": "survey", "role": "duration", "unit": "minutes"},
        {"file": "file0", "heading": "Zip, long", "role": "duration", "unit": "hours"},
        {"file": "file0", "heading": "A", "role": "ignore", "unit": None},
    ]


@pytest.mark.parametrize(
    ("given", "words"),
    [("id=surve", "Did you mean 'survey'"), ("colour=id", "The roles are"), ("oneway=id", "no use")],
)
def test_a_mistake_in_the_option_columns_is_named(given, words):
    fault = refusal(table(PLAIN), **BY_AIR, columns=given)
    assert (fault.pointer, words in fault.detail) == ("/columns", True)


def test_jobs_may_be_geojson_points():
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [lon, lat, 30]},
            "properties": {"name": name, "survey": survey, "repair": repair, "marker-color": "#f00"},
        }
        for name, lat, lon, survey, repair in zip(*PLAIN.values(), strict=True)
    ]
    assert reading({"type": "FeatureCollection", "features": features}) == (RIGHT, [])
    features[1]["geometry"]["type"] = "LineString"
    assert "Feature 2" in refusal({"type": "FeatureCollection", "features": features}).detail
