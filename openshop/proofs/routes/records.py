"""The records that the compiled pricing reads and writes. Times in them are cells: see `cells.py`."""

from typing import Any, NamedTuple

import numba
import numpy as np

from openshop.model.numeric import Bools, Floats, Ints

NG_SIZE = 8  # the most nodes that a route remembers at one node: the bits of a byte
NEAR_ARCS = 16  # the most arcs out of a node along which it goes on remembering them
STATES = 48  # the most memories that are told apart at one node
WORDS = 4  # that hold a bit for each cut
CUTS = 64 * WORDS

# One operation as these crews would do it. Its arcs are listed in three parts, each within the next.
NODE = np.dtype(
    [
        ("operation", "i4"),
        ("cost", "f4"),  # the price of its work, less its dual
        ("near", "i4"),  # arcs along which a route keeps its memory
        ("active", "i4"),  # arcs that a quick round takes
        ("degree", "i4"),
        ("states", "i4"),
        ("remembered", "i4"),  # the size of its ng-set
        ("crowding", "f4"),  # from 0 to 1: how often this round's routes have visited it
    ],
    align=True,
)

# From the start of one operation to the arrival at the next; or to the route's end.
ARC = np.dtype([("head", "u2"), ("cells", "u2"), ("price", "f4")], align=True)

# When a node may start in one phase. It is late after `due`.
WINDOW = np.dtype([("first", "i4"), ("last", "i4"), ("due", "i4")], align=True)

# Where a node's completions are in a phase's table. Those of each further state lie `length` further on.
ROW = np.dtype([("origin", "i4"), ("lowest", "i4"), ("highest", "i4"), ("length", "i4")], align=True)

# So many cells of a node's window as are worked out at once.
BLOCK = np.dtype([("node", "i4"), ("first", "i4")], align=True)


class Graph(NamedTuple):
    """The routes of some crews, but for their first and last legs."""

    nodes: np.ndarray
    arcs: np.ndarray  # (nodes, nodes)
    windows: np.ndarray  # (phases, nodes)
    rows: np.ndarray  # by node
    blocks: np.ndarray  # phase by phase, each in an order in which it needs only those before it
    first_block: Ints  # by phase
    break_prices: np.ndarray  # by phase: of the break that ends it
    lateness: float  # the price of a cell
    finishes: Floats  # (phases, cells): the time of a route that gets to its end then. Infinities follow
    finish_prices: np.ndarray  # likewise
    ng_sets: np.ndarray  # (nodes, NG_SIZE)
    memories: np.ndarray  # (nodes, STATES): a bit for each of its ng-set that a route may not visit next
    successors: np.ndarray  # (nodes, STATES, NEAR_ARCS): the state at the arc's head; -1 where it is barred


class Ends(NamedTuple):
    """How routes may begin and end. Each of the homes is a crew type."""

    types: Ints  # by home
    first_phases: int  # so many phases can be reached without paying for a break
    out: np.ndarray  # (homes, nodes): arcs from cell 0
    back: np.ndarray  # by node: an arc


class Request(NamedTuple):
    """What one round of pricing is asked. Tables are by crew type."""

    over_all_arcs: bool  # else over the active ones, which proves nothing
    fixed: Floats  # the price of a route with work, less that of an idle one
    below: Floats  # only routes of a lower reduced cost are wanted
    most: Ints  # of those
    halt: Bools  # another thread may set its one entry, and the round is then of no use


class CutSets(NamedTuple):
    """The cuts as pricing sees them: see `cuts.py`."""

    members: np.ndarray  # (operations, WORDS): a bit for each cut that has it
    memories: np.ndarray  # likewise for each cut that a route goes on counting there
    penalties: Floats  # by cut


class Paths(NamedTuple):
    """Some routes' operations."""

    starts: Ints  # each one's place in `operations`
    lengths: Ints
    operations: np.ndarray


class Columns(NamedTuple):
    """Routes that pricing has found. `size[0]` says how many."""

    size: Ints
    crew_type: Ints
    reduced_cost: Floats
    finish: Floats
    starts: Ints  # of each one's operations
    operations: np.ndarray


def columns(count: int, entries: int) -> Columns:
    size, types, starts = (np.zeros(length, np.intp) for length in (1, count, count + 1))
    return Columns(size, types, np.zeros(count), np.zeros(count), starts, np.zeros(entries, np.int32))


def array_of(dtype: Any, dimensions: int = 1) -> Any:
    """For the signatures of compiled functions."""
    return numba.types.Array(numba.from_dtype(np.dtype(dtype)), dimensions, "C")


def _tuple_of(kind: Any, *fields: Any) -> Any:
    return numba.types.NamedTuple(fields, kind)


INTEGERS, FLOATS, FLAGS = array_of(np.intp), array_of(float), array_of(bool)
GRAPH = _tuple_of(
    Graph,
    array_of(NODE),
    array_of(ARC, 2),
    array_of(WINDOW, 2),
    array_of(ROW),
    array_of(BLOCK),
    INTEGERS,
    array_of("f4"),
    numba.float64,
    array_of(float, 2),
    array_of("f4", 2),
    array_of("i4", 2),
    array_of("u1", 2),
    array_of("i1", 3),
)
ENDS = _tuple_of(Ends, INTEGERS, numba.intp, array_of(ARC, 2), array_of(ARC))
REQUEST = _tuple_of(Request, numba.boolean, FLOATS, FLOATS, INTEGERS, FLAGS)
CUT_SETS = _tuple_of(CutSets, array_of("u8", 2), array_of("u8", 2), FLOATS)
PATHS = _tuple_of(Paths, INTEGERS, INTEGERS, array_of("i4"))
COLUMNS = numba.typeof(columns(0, 0))
TABLE = array_of("f4", 2)  # of completions, by phase
