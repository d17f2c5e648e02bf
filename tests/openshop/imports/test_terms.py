"""Skills, priorities, goods, prices, limits and staffing, from tables."""

import pytest

from tests.openshop.imports.files import BY_AIR, MONDAY, at, imported, refusal

CREWS = "Crew|Staff no\nAna|71\nBo|72"


def with_column(heading, *cells):
    rows = (f"{name}|{time}|{cell}" for name, time, cell in zip("pqr", (40, 25, 30), cells, strict=True))
    return "\n".join([f"Job|Duration (min)|{heading}", *rows])


def field(name, document):
    return [job.get(name) for job in document["jobs"]]


def test_several_skills_in_a_cell_need_one_crew_with_all():
    jobs = with_column("Needs skills", "Gas, oil", "oil + gas", "")
    document = imported(jobs, "Crew|Skills\nAna|gas; oil\nBo|oil")
    assert field("durations", document) == [[40, None], [25, None], [None, 30]]
    assert [machine["skills"] for machine in document["machines"]] == [["Gas + oil", "any"], ["any"]]
    assert "No crew can do 'Gas + oil'" in imported(jobs, "Crew|Skills\nAna|gas\nBo|oil")["warnings"][0]


def test_a_column_of_skills_is_known_by_the_crews_skills():
    document = imported(
        with_column("Kind", "gas", "oil", "gas"), "Crew|Gas service|Oil service\nAna|1|0\nBo|1|1"
    )
    assert [machine["skills"] for machine in document["machines"]] == [["gas"], ["gas", "oil"]]


def test_the_crews_skills_are_known_by_the_jobs_or_else_their_lack_is_told():
    jobs = with_column("Skill", "gas", "oil", "gas")
    document = imported(jobs, "Crew|Tags\nAna|gas\nBo|oil, wood")
    assert [machine["skills"] for machine in document["machines"]] == [["gas"], ["oil"]]
    assert "each crew can do all work" in imported(jobs, CREWS)["warnings"][0]


def test_text_that_jobs_and_crews_share_is_told():
    document = imported(with_column("Zone", "north", "south", "north"), "Crew|Region\nAna|North\nBo|South")
    assert ["'Region' in file1 has the same values" in warning for warning in document["warnings"]] == [True]


def test_crews_skills_bar_nobody_where_the_jobs_ask_for_none():
    document = imported("Job|Duration (min)\np|40", "Crew|Skills\nAna|gas")
    assert (document["machines"], "ask for no skill" in document["warnings"][0]) == ([{"id": "Ana"}], True)


def test_a_customer_may_come_twice():
    jobs = "Customer|Skill|Duration (min)\nmill|gas|40\nfarm|gas|25\nmill|{}|30"
    numbered = "\n".join(
        map("|".join, zip(["Xy", "T1", "T7", "T9"], jobs.format("oil").split("\n"), strict=True))
    )
    assert field("id", imported(numbered)) == ["T1", "T7", "T9"]
    document = imported(jobs.format("gas"))
    assert (field("id", document), "'mill'" in document["warnings"][0]) == (
        ["mill", "farm", "mill (2)"],
        True,
    )


@pytest.mark.parametrize(
    ("heading", "cells", "options", "doubts"),
    [
        ("Priority", ("High", "", "low"), {}, 0),
        ("Dringlichkeit", ("hoch", "mittel", "niedrig"), {}, 0),
        ("Priority", ("2", "1", "0"), {}, 1),
        ("Prio", ("P1", "P2", ""), {}, 1),
        ("Priority", ("1", "2", ""), {"columns": "rank=Priority"}, 0),
    ],
)
def test_priorities_in_words_and_numbers(heading, cells, options, doubts):
    document = imported(with_column(heading, *cells), CREWS, **options)
    assert (field("priority", document), len(document.get("warnings", []))) == ([2, 1, None], doubts)


def test_a_priority_makes_no_working_day_of_an_open_shop():
    document = imported(with_column("Priority", "High", "Low", "Low"))
    assert document["jobs"][0] == {"id": "p", "durations": [40], "details": {"Priority": "High"}}


def test_who_may_may_not_and_should_do_a_job():
    jobs = with_column("Allowed crews|Excluded technician|Preferred driver", "ana, Bo||", "|72|", "||Ana")
    document = imported(jobs, CREWS, time_unit="hours")
    assert field("allowed_machines", document) == [["Ana", "Bo"], None, None]
    assert field("forbidden_machines", document) == [None, ["Bo"], None]
    assert field("prefers", document)[2] == {"machines": ["Ana"], "penalty": 0.5}
    assert field("prefers", imported(jobs, CREWS, preference="7"))[2]["penalty"] == 7


def test_a_clients_visits_belong_together_on_request():
    jobs = with_column("Client", "Lee", "Kim", "lee")
    assert "groups" not in imported(jobs, CREWS)
    assert imported(jobs, CREWS, columns="group=Client")["groups"] == [
        {"jobs": ["p", "r"], "skill": "Duration"}
    ]


def test_goods_are_matched_by_their_headings_and_put_in_one_unit():
    jobs = with_column("Weight (kg)|Pallets|Pickup weight|Volume (m3)", "120|2||1", "0.3 t||5|1", "|||1")
    document = imported(jobs, "Crew|Payload (t)|Max pallets\nAna|1.2|6\nBo||4\nCy||")
    assert field("delivery", document) == [{"kg": 120, "pallet": 2}, {"kg": 300}, None]
    assert field("pickup", document) == [None, {"kg": 5}, None]
    capacities = [machine.get("capacity") for machine in document["machines"]]
    assert capacities == [{"kg": 1200, "pallet": 6}, {"kg": 426, "pallet": 4}, None]  # 426 holds all
    assert ["'Volume (m3)' was kept only as details" in warning for warning in document["warnings"]] == [True]


def test_a_plain_capacity_is_of_the_only_goods_and_a_count_repeats_a_crew():
    document = imported(with_column("Boxes", "1", "2", "3"), "Vehicle|Count|Capacity\nVan|2|10")
    assert document["machines"] == [{"id": f"Van {k}", "capacity": {"box": 10}} for k in (1, 2)]


SHIPPED = [
    "Order|Pickup lat|Pickup lon|Drop-off lat|Drop-off lon|Load|Service (min)|Delivery window\n"
    "A|53.6|10.1|53.7|10.2|4|5|9-12",
    "Stop|Order|Type|Lat|Lon|Load|Service (min)|Window\n"
    "A drop-off|A|Delivery|53.7|10.2|4|5|9-12\nA pickup|A|Pickup|53.6|10.1|4|5|",
]


@pytest.mark.parametrize("jobs", SHIPPED, ids=["one row", "two rows"])
def test_a_pickup_and_its_dropoff_are_a_shipment(jobs):
    document = imported(jobs, "Vehicle|Capacity|Lat|Lon|Shift\nVan|9|53.5|10|8-16", **BY_AIR | MONDAY)
    assert document["shipments"] == [{"from": "A pickup", "to": "A drop-off", "amount": {"load": 4}}]
    places = {place["id"]: place["lat"] for place in document["locations"]}
    stops = {
        job["id"]: (places[job["location"]], job.get("windows"), job.get("delivery"))
        for job in document["jobs"]
    }
    morning = [{"from": at("09:00"), "end_by": at("12:00")}]
    assert stops == {"A pickup": (53.6, None, None), "A drop-off": (53.7, morning, None)}


def test_an_origin_and_a_destination_need_their_places():
    jobs = "Order|Origin|Destination|Duration (min)\nA|mill|farm|5"
    assert "'Origin', 'Destination' were kept only as details" in imported(jobs)["warnings"][0]
    document = imported(jobs, "minutes,mill,farm\nmill,0,9\nfarm,9,0", depot="mill")
    assert (field("location", document), len(document["shipments"])) == (["mill", "farm"], 1)


YARD = "Job|Lat|Lon|Duration (min)\nYard|53.5|9.9|\nmill|53.6|10.1|40"


def crew_with(headings, cells, **options):
    document = imported(YARD, f"Crew|Shift|{headings}\nAna|8-16|{cells}", **BY_AIR | MONDAY | options)
    return document["machines"][0], document.get("warnings", [])


@pytest.mark.parametrize(
    ("headings", "cells", "terms"),
    [
        (
            "Max stops|Max hours|Max driving (min)",
            "6|7.5|120",
            {"max_steps": 6, "max_duration": 450, "max_travel": 120},
        ),
        ("Max distance (miles)", "100", {"max_distance": 160.9344}),
        ("Work time factor|Speed (km/h)", "1.2|15", {"work_factor": 1.2, "travel_factor": 2}),
        (
            "End lat|End lon|Start lat|Start lon",
            "53.1|9.1|53.2|9.2",
            {"start_location": "Start of Ana", "end_location": "End of Ana"},
        ),
        ("Return to depot", "no", {"returns": False}),
    ],
)
def test_a_crews_limits_pace_and_ends(headings, cells, terms):
    shift = {"from": at("08:00"), "until": at("16:00")}
    assert crew_with(headings, cells) == ({"id": "Ana", "shifts": [shift], **terms}, [])


def test_a_pace_is_the_inverse_of_a_factor_and_is_doubted():
    machine, (warning,) = crew_with("Efficiency", "125%")
    assert (machine["work_factor"], "role work_factor" in warning) == (0.8, True)


@pytest.mark.parametrize("overtime", ["45", "1.5", "150%"])
def test_prices_are_for_the_plans_unit_and_overtime_costs_its_surcharge(overtime):
    headings = "Fixed cost|Hourly rate (€)|Cost per km|Overtime rate|Max overtime (min)"
    machine, _ = crew_with(headings, f"€ 80|30|0.4|{overtime}|90", aim="cost")
    assert machine["costs"] == {"fixed": 80, "per_time": 0.5, "per_distance": 0.4, "per_overtime": 0.25}
    assert machine["shifts"] == [{"from": at("08:00"), "until": at("17:30"), "overtime_from": at("16:00")}]


@pytest.mark.parametrize(("heading", "cell"), [("Overtime from", "15:00"), ("Overtime after (h)", "7")])
def test_overtime_may_begin_within_the_shift(heading, cell):
    assert crew_with(heading, cell)[0]["shifts"][0]["overtime_from"] == at("15:00")


def test_rates_steer_the_plan_only_where_that_is_the_aim():
    crews = "Crew|Hourly rate\nAna|30"
    document = imported(YARD, crews, **BY_AIR)
    assert (document["objective"], "aim as cost" in document["warnings"][0]) == (
        {"makespan": 1, "expenses": 0},
        True,
    )
    assert imported(YARD, crews, **BY_AIR, aim="cost")["objective"] == {"makespan": 0, "expenses": 1}
    assert refusal(YARD, **BY_AIR, aim="cost").pointer == "/aim"
    assert "objective" not in imported(YARD, **BY_AIR, aim="finish")
    assert imported({"jobs": [{"durations": [1]}]}, aim="travel")["objective"]["travel"] == 1


def test_a_price_on_distance_takes_the_lengths_of_the_travel_file():
    jobs, crews = "Job|Duration (min)\nYard|\nmill|40", "Crew|Cost per km\nAna|0.4"
    document = imported(jobs, crews, "from|to|time (min)|miles\nYard|mill|9|10", aim="cost")
    assert document["network"]["edges"] == [{"from": "Yard", "to": "mill", "time": 9, "distance": 16.09344}]
    document = imported(jobs, crews, "km,Yard,mill\nYard,0,6\nmill,6,0", aim="cost", speed_kmh="30")
    assert (document["network"]["times"][0], document["network"]["distances"][0]) == ([0, 12], [0, 6])
    assert "without lengths" in imported(jobs, crews, "minutes,Yard,mill\nYard,0,6\nmill,6,0")["warnings"][0]
