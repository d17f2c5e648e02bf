"""Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008).

Of any three operations, at most one route of a plan has two. So each route may be charged a penalty for
each two of them, if the bound gives that penalty back once. This raises the bound where the relaxation
has half of three routes, each with two of the three.
"""

import numpy as np

from openshop.model.numeric import Floats, Ints

_LEAST_VIOLATION = 0.1
_CUTS_PER_OPERATION = 2  # in one round


def violated_triples(visits: Floats, weights: Floats, most: int) -> Ints:
    """(cuts, 3), the most violated first. `visits` says by route whether it has each operation."""
    together = visits.T @ (weights[:, None] * visits)
    found: list[tuple] = []
    for first, own in enumerate(together):
        others = first + 1 + np.flatnonzero((own[first + 1 :] > 0.02) & (own[first + 1 :] < 0.98))
        routes = np.flatnonzero(visits[:, first])
        with_first = visits[np.ix_(routes, others)]
        all_three = with_first.T @ (weights[routes, None] * with_first)
        sums = np.triu(own[others, None] + own[others] + together[np.ix_(others, others)] - 2 * all_three, 1)
        seconds, thirds = np.nonzero(sums > 1 + _LEAST_VIOLATION)
        found += zip(
            -sums[seconds, thirds], [first] * len(seconds), others[seconds], others[thirds], strict=True
        )
    triples: list[list[int]] = []
    uses = np.zeros(len(together))
    for _, *triple in sorted(found)[: 50 * most]:
        if len(triples) < most and uses[triple].max() < _CUTS_PER_OPERATION:
            uses[triple] += 1
            triples.append(triple)
    return np.array(triples, np.intp).reshape(-1, 3)
