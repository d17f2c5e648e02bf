"""From ids to positions."""

from collections.abc import Sequence

import numpy as np

from openshop.model.errors import MAX_ERRORS, Fault, InvalidInput, quote, suggestion
from openshop.model.instance import Id
from openshop.model.numeric import Ints


class IdIndex:
    """Positions by id, where 7 and "7" are the same."""

    def __init__(self, ids: Sequence[Id], pointer: str = "") -> None:
        self.ids = list(ids)
        self.positions = dict(zip(map(str, ids), range(len(ids)), strict=True))
        if len(self.positions) < len(ids):
            refuse_repeats(ids, pointer)

    def extend(self, ids: Sequence[Id]) -> Ints:
        """The positions of the ids, the new ones among them being added."""
        positions, known = self.positions, len(self.ids)
        found = np.array([positions.setdefault(key, len(positions)) for key in map(str, ids)], np.intp)
        # A new id's first mention is where the running maximum rises.
        highest = np.maximum.accumulate(np.concatenate(([known - 1], found)))
        self.ids += map(ids.__getitem__, np.flatnonzero(highest[1:] > highest[:-1]).tolist())
        return found

    def find(self, ids: Sequence[Id], pointer: str) -> Ints:
        """The positions of locations that must exist. `pointer` has a `{}` for the item."""
        try:
            return np.fromiter(map(self.positions.__getitem__, map(str, ids)), np.intp, len(ids))
        except KeyError:
            unknown = [k for k, id_ in enumerate(ids) if str(id_) not in self.positions][:MAX_ERRORS]
        detail = "The network has no location {}.{}"
        raise InvalidInput(
            *(
                Fault(pointer.format(k), detail.format(quote(ids[k]), suggestion(ids[k], self.ids)))
                for k in unknown
            )
        )

    def position(self, id_: Id, what: str, pointer: str) -> int:
        """Of a job, a skill or a machine that must exist."""
        if str(id_) not in self.positions:
            raise InvalidInput.at(pointer, f"There is no {what} {quote(id_)}.{suggestion(id_, self.ids)}")
        return self.positions[str(id_)]

    def distinct(self, ids: Sequence[Id], what: str, pointer: str) -> tuple[int, ...]:
        """The positions of a list of jobs, skills or machines, each of which exists and is listed once."""
        found = tuple(self.positions.get(str(id_), -1) for id_ in ids)
        if -1 in found:
            self.position(ids[found.index(-1)], what, f"{pointer}/{found.index(-1)}")
        if len(set(found)) < len(found):
            refuse_repeats(ids, pointer + "/{}")
        return found


def refuse_repeats(ids: Sequence[Id], pointer: str) -> None:
    first: dict[str, int] = {}
    repeats = [k for k, id_ in enumerate(ids) if first.setdefault(str(id_), k) != k][:MAX_ERRORS]
    detail = "{} is used twice: see also " + pointer + "."
    raise InvalidInput(
        *(Fault(pointer.format(k), detail.format(quote(ids[k]), first[str(ids[k])])) for k in repeats)
    )
