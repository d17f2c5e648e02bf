"""An instance, held as columns. Locations and jobs are referred to by their position."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime

from openshop.model.numeric import Floats, Ints
from openshop.model.rules import Rules

Id = str | int
Details = dict[str, str]  # the caller's own texts, by name

SECONDS_PER = {"seconds": 1, "minutes": 60, "hours": 3600}
CLASSICAL_ALGORITHMS = ("a", "gonzalez_sahni", "pinedo_schrage", "de_werra", "soper")
ALGORITHMS = ("auto", "a_prime", *CLASSICAL_ALGORITHMS)
TOUR_METHODS = ("auto", "christofides", "exact")


@dataclass(frozen=True, eq=False)
class Bends:
    """The latitudes and longitudes that each edge passes between its ends."""

    points: Floats
    starts: Ints  # of each edge's points, and the end of the last

    def of(self, edge: int) -> Floats:
        return self.points[self.starts[edge] : self.starts[edge + 1]]


@dataclass(frozen=True, eq=False)
class Graph:
    tails: Ints
    heads: Ints
    times: Floats  # (1 or machines, edges)
    directed: bool
    bends: Bends | None = None
    distances: Floats | None = None  # by edge


@dataclass(frozen=True, eq=False)
class Matrix:
    times: Floats  # (1 or machines, locations, locations); infinite where there is no direct way
    _: KW_ONLY
    distances: Floats | None = None  # likewise
    shortcuts: bool = True  # whether a leg may go round by other locations


@dataclass(frozen=True, eq=False)
class RoadTimes:
    """A routing engine's times. They go by coordinates, so they stay true when the locations are edited."""

    profile: str
    points: Floats  # (points, 2): latitude and longitude
    seconds: Floats  # (points, points); infinite where there is no way
    kilometres: Floats | None = None  # likewise


@dataclass(frozen=True, eq=False)
class Streets(Matrix):
    """A `roads` network: a matrix that is empty until `openshop.roads` has filled it."""

    profile: str
    known: RoadTimes | None

    @property
    def is_timed(self) -> bool:
        return bool(self.times.size)


@dataclass(frozen=True, eq=False)
class Coordinates:
    metric: str  # euclidean, manhattan or haversine
    speed: float  # coordinate units, or kilometres, per unit of time


@dataclass(frozen=True, eq=False)
class Options:
    algorithm: str = "auto"
    tour: str = "auto"  # one of TOUR_METHODS, or "given"
    given_tour: Ints | None = None
    time_limit: float = 1.0
    paths: bool = False
    depot_options: bool = False
    seed: int = 0
    iterations: int | None = None


@dataclass(frozen=True, eq=False)
class Instance:
    """A validated instance. Get one from `load`, `from_networkx` or `from_arrays`."""

    job_ids: Sequence[Id]
    durations: Floats  # (skills, jobs); NaN where the job does not need the skill
    job_locations: Ints  # -1 where a job of an instance without a network has none
    machine_ids: Sequence[Id]
    travel_factors: Floats
    location_ids: Sequence[Id] = ()
    xy: Floats | None = None  # (locations, 2); NaN where not given
    latlon: Floats | None = None
    network: Graph | Matrix | Coordinates | None = None
    depots: Ints | None = None  # None: any location
    name: str | None = None
    time_unit: str | None = None
    start_time: datetime | None = None
    options: Options = field(default_factory=Options)
    rules: Rules | None = None  # None: the routing open shop, without any rule of a working day
    time_zone: str | None = None
    warnings: Sequence[str] = ()
    job_details: Mapping[int, Details] = field(default_factory=dict)  # by position, where there are any
    machine_details: Mapping[int, Details] = field(default_factory=dict)

    @property
    def skill_ids(self) -> Sequence[Id]:
        """Without `skills`, each machine is its own."""
        return self.rules.skill_ids if self.rules else self.machine_ids

    @property
    def goods(self) -> Sequence[str]:
        """The names in its amounts."""
        return self.rules.goods if self.rules else ()

    @property
    def has_distances(self) -> bool:
        network = self.network
        return isinstance(network, Coordinates) or (network is not None and network.distances is not None)

    @property
    def distance_unit(self) -> str | None:
        """Known only on the globe."""
        network = self.network
        on_globe = isinstance(network, Coordinates) and network.metric == "haversine"
        return "km" if on_globe or (isinstance(network, Streets) and self.has_distances) else None

    @property
    def lacks_times(self) -> bool:
        return isinstance(self.network, Streets) and not self.network.is_timed

    def location_id(self, location: int) -> Id | None:
        return self.location_ids[location] if location >= 0 else None
