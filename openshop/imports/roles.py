"""The kinds of table, and the roles that the columns of each can have."""

from openshop.model.instance import SECONDS_PER

POINT_ROLES = ("lat", "lon", "x", "y", "point")
WINDOW_ROLES = ("window", "from", "until", "start_by")
DROPOFF, END = "dropoff_", "end_"  # before the roles of a row's second place

ROLES_OF = {
    "jobs": (
        *("id", "location", *POINT_ROLES, "depot", "duration", *SECONDS_PER, "skill", "unit", "setup"),
        *("date", *WINDOW_ROLES, "work_start", "work_end", "due", "penalty", "priority", "rank"),
        *("crew", "prefers", "allowed", "forbidden", "group", "delivery", "pickup", "stop_type", "shipment"),
        *(DROPOFF + role for role in ("location", *POINT_ROLES, "duration", *WINDOW_ROLES)),
        "detail",
    ),
    "crews": (
        *("crew", "count", "skills", "has_skill", "start", *POINT_ROLES, "end"),
        *(END + role for role in POINT_ROLES),
        *(
            "returns",
            "date",
            "available",
            "days_off",
            "shift",
            "from",
            "until",
            "break",
            "break_from",
            "break_by",
        ),
        *("capacity", "fixed_cost", "hourly_rate", "distance_rate", "overtime_rate"),
        *("overtime_from", "max_overtime", "max_jobs", "max_duration", "max_travel", "max_distance"),
        *("pace", "work_factor", "travel_factor", "speed", "detail"),
    ),
    "places": ("id", *POINT_ROLES, "depot", "setup", "detail"),
    "travel": ("from", "to", "time", "time_back", "distance", "oneway", "twoway"),
}
KINDS = (*ROLES_OF, "ignore")
ROLES = (*dict.fromkeys(role for roles in ROLES_OF.values() for role in roles), "ignore")

LEFT_OUT = "left_out"  # in a saved reading: as "ignore", but the warning stays

# Several columns of one table may have these.
REPEATABLE = {
    *(
        "duration",
        *SECONDS_PER,
        *WINDOW_ROLES,
        *(DROPOFF + role for role in WINDOW_ROLES),
        "delivery",
        "pickup",
    ),
    *("skills", "has_skill", "available", "shift", "break", "capacity", "time", "detail", "ignore"),
}
