"""The stated limits on an instance. docs/operations.md lists them."""

from openshop.model.errors import LimitExceeded

JOBS = 1_000_000
MACHINES = 20
OPERATIONS = 2_000_000
LOCATIONS = 2_000_000
EDGES = 3_000_000
MATRIX_LOCATIONS = 5_000
ENGINE_LOCATIONS = 2_000  # their times are stored with the instance
ID_LENGTH = 256
DETAIL_NAMES = 50  # among all jobs, and among all machines
DETAILS_LENGTH = 4_000  # the names and texts of one job or machine
REPEATED_DETAILS = 50_000_000
WARNINGS = 100
WARNING_LENGTH = 2_000
TIME_LIMIT = 600
BATCH_INSTANCES = 100_000

# A tour search needs the times between all sites. Cacti, lines and convex sets need no search.
ROAD_SITES = 5_000
COORDINATE_SITES = 20_000
VERIFIED_ARCS = 100_000_000  # that the searches for the legs of a plan on a graph look at
REPEATABLE_SITES = 1_000  # with `options.iterations`
CHRISTOFIDES_SITES = 3_000

# With any rule of a working day. The search keeps the times between all stops.
DAY_OPERATIONS = 10_000
DAY_TRAVEL_TIMES = 50_000_000  # stops × stops, for each set of travel times
SKILLS = 200
MACHINES_WITH_SKILLS = 200
LINKS = 20_000
PINS = 20_000
GROUPS = 10_000
GROUP_MEMBERS = 100_000  # the jobs of all groups together
SHIPMENTS = 10_000
GOODS = 20  # different names in amounts
WINDOWS = 60  # of a job
SHIFTS = 60  # of a machine
BREAKS = 10  # of a shift
RECORD_ROWS = 200_000  # in each list of `progress`, its steps aside
SLOT_WINDOWS = 60

NUMBER = 10**15
SMALLEST_RATE = 1e-9
# Times are doubles, which hold integers exactly up to 2**53; A′ adds two makespans at most.
MAKESPAN = 2**52

# Checked before parsing: a parsed JSON value takes up to 25 times the memory of its text.
NESTING = 32
JSON_CONTAINERS = 8_000_000
JSON_VALUES = 30_000_000
TABLE_CELLS = 10_000_000
XML_BYTES = 100_000_000  # of GraphML, or of a workbook once unpacked
WORKBOOK_STEPS = 100_000  # of a plan that is written as one
CALENDAR_STEPS = 10_000


def enforce(count: float, limit: int, what: str, pointer: str) -> None:
    if count > limit:
        raise LimitExceeded.at(pointer, f"{count:,.0f} {what}: the limit is {limit:,}.")
