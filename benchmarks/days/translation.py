"""From an instance to CP-SAT's integers, and from its answer to a plan that the verifier can cost."""

import math
from itertools import pairwise

import numpy as np

import openshop
from benchmarks.bench import Json
from benchmarks.days.peers.problem import Answer, Problem
from openshop.model.numeric import Floats
from openshop.problem.day import Day
from openshop.solver import admit

TICKS = 1000  # to a unit of time, where times are not whole
NOISE = 1e-6  # of a tick


def day_of(instance: Json) -> Day:
    loaded = openshop.load(instance)
    admitted = admit(loaded)
    return admitted if isinstance(admitted, Day) else Day(loaded, admitted.travel, loaded.depots)


class Translation:
    """For the rules that the sets use: one depot, one shift for all, one window, every job required."""

    def __init__(self, instance: Json) -> None:
        self.day = day = day_of(instance)
        stops = np.append(day.stop, day.duties[0].start)
        self.travel: Floats = day.between(0, stops[:, None], stops[None, :])
        np.fill_diagonal(self.travel, 0)

    def problem(self) -> Problem:
        """Rounded to the safe side, so that whatever a peer finds holds in the true times."""
        day = self.day
        ticks = 1 if day.whole else TICKS
        opens = max(earliest for ((earliest, _),) in day.spans)
        waits = sum(abs(gap.least) for gap in day.start_lags)
        one_by_one = opens + waits + day.duration.sum() + (len(day) + 1) * (self.travel.max() + 1 / ticks)
        horizon = min(day.duties[0].until, one_by_one)

        def up(time: float) -> int:
            return math.ceil(ticks * time - NOISE)

        def down(time: float) -> int:
            return math.floor(ticks * min(time, horizon) + NOISE)

        return Problem(
            travel=np.ceil(ticks * self.travel - NOISE).astype(np.int64),
            durations=list(map(up, day.duration)),
            windows=[(up(earliest), down(latest)) for ((earliest, latest),) in day.spans],
            dues={operation: down(due) for operation, due in enumerate(day.due) if due < math.inf},
            able=[np.flatnonzero(row).tolist() for row in day.able],
            gaps=[(gap.first, gap.then, up(gap.least), down(gap.most)) for gap in day.start_lags],
            take_turns=[list(day.operations_of(int(job))) for job in np.flatnonzero(day.disjunctive)],
            crews=len(day.duties),
            horizon=down(horizon),
            weights=day.weights._asdict(),
        )

    def plan(self, answer: Answer) -> Json:
        day, starts = self.day, self._earliest_starts(answer)

        def step(operation: int) -> Json:
            job, skill = day.operation(operation)
            ids = {"job": day.instance.job_ids[job], "skill": day.rules.skill_ids[skill]}
            return ids | {"start": float(starts[operation])}

        routes = [answer.routes.get(crew, []) for crew in range(len(day.duties))]
        return {"routes": [{"steps": list(map(step, route))} for route in routes]}

    def _earliest_starts(self, answer: Answer) -> list[float]:
        """Longest paths, by Bellman and Ford. Earliest starts are best for every term of the cost."""
        day, routes = self.day, answer.routes.values()
        leads = [(a, b, day.duration[a] + self.travel[a, b]) for route in routes for a, b in pairwise(route)]
        leads += [(a, b, day.duration[a]) for turns in answer.turns for a, b in pairwise(turns)]
        leads += [(gap.first, gap.then, gap.least) for gap in day.start_lags]
        leads += [(gap.then, gap.first, -gap.most) for gap in day.start_lags]
        starts = [max(spans[0][0], way) for spans, way in zip(day.spans, self.travel[-1, :-1], strict=True)]
        for _ in range(len(day)):
            before = starts.copy()
            for first, then, lead in leads:
                starts[then] = max(starts[then], starts[first] + lead)
            if starts == before:
                break
        return starts
