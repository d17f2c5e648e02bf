"""What the record of a day under way holds beside its steps. Machines and locations are positions."""

from typing import NamedTuple

RouteKey = tuple[int, int]  # a machine and one of its shifts


class Way(NamedTuple):
    """What it takes to get from one location to the next."""

    travel: float = 0
    distance: float = 0
    setup: float = 0


class Drive(NamedTuple):
    """A leg that has begun. It ends on arrival, after its setup and any break on the way."""

    machine: int
    shift: int
    after_steps: int  # so many of the route's steps come before it
    location: int  # where it leads; -1 where locations play no part
    start: float
    end: float
    way: Way
    home: bool = False  # whether it leads to the route's end


class TakenBreak(NamedTuple):
    """A break that has begun, or that lies on a drive that has."""

    machine: int
    shift: int
    number: int  # its position among the shift's breaks
    start: float
    end: float


class Hold(NamedTuple):
    """The machine begins no work or drive from `start` until `end`."""

    machine: int
    start: float
    end: float


class Whereabouts(NamedTuple):
    """Where a machine is or is heading, and when it is free. `at` holds for all of its shifts."""

    machine: int
    shift: int | None  # the one that `location` and `breaks_taken` are about
    location: int | None
    at: float
    breaks_taken: int


class Overrun(NamedTuple):
    """A deadline that a late machine misses, as it was before a replan moved it."""

    machine: int
    shift: int
    number: int | None  # the break whose `start_by` it is; None: the shift's `until`
    deadline: float


class EarlierEvent(NamedTuple):
    """A step or a break that an earlier plan gave to a machine. All are ids, since any may be gone."""

    machine: str | int
    start: float
    job: str | int | None = None  # None: it is a break
    skill: str | int | None = None
    shift: int | None = None
    number: int | None = None

    @property
    def identity(self) -> tuple[object, ...]:
        """What makes it the same event in a calendar, whichever machine has the work."""
        return (self.machine, self.shift, self.number) if self.job is None else (self.job, self.skill)

    @property
    def key(self) -> tuple[str, ...]:
        """The same for the same event on the same machine, where 7 and "7" are one id."""
        return tuple(map(str, (self.machine, *self.identity)))


class Revisions(NamedTuple):
    """What a calendar needs in order to replace the events of the day's earlier plans."""

    replans: int
    first_name: str | None
    events: tuple[EarlierEvent, ...]  # those that are no steps of the previous plan
