"""An instance made ready to solve: travel times attached, and everything unsolvable refused."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from openshop.model import limits
from openshop.model.errors import MAX_ERRORS, Fault, InvalidInput, LimitExceeded, quote
from openshop.model.instance import CLASSICAL_ALGORITHMS, SECONDS_PER, Instance
from openshop.model.numeric import Bools, Floats, Ints
from openshop.network.layers import travel_by_machine
from openshop.network.travel import Travel

_ONLY_A_TOUR_REPEATS = "Without a working day's rules, `iterations` makes only the tour of A′ repeatable"


@dataclass(frozen=True, eq=False)
class Shop:
    instance: Instance
    travel: list[Travel]  # per machine, before its factor
    needed: Bools  # (machines, jobs): whether the machine does the job
    work: Floats  # the durations, with 0 where a job is skipped

    @property
    def machines(self) -> int:
        return len(self.travel)

    @cached_property
    def layers(self) -> dict[Travel, list[int]]:
        """The machines that share each set of travel times."""
        return {
            travel: [machine for machine, own in enumerate(self.travel) if own is travel]
            for travel in self.travel
        }

    @cached_property
    def loads(self) -> Floats:
        return self.work.sum(axis=1)

    @cached_property
    def job_lengths(self) -> Floats:
        return self.work.sum(axis=0)

    @cached_property
    def places(self) -> Ints:
        """Where each job is. Without a network, all are at location 0."""
        locations = self.instance.job_locations
        return locations if self.instance.network else np.zeros(len(locations), np.intp)

    @cached_property
    def sites(self) -> Ints:
        """The locations that some machine must visit."""
        return self.sites_of(np.logical_or.reduce(self.needed))

    def sites_of(self, jobs: Bools) -> Ints:
        present = np.zeros(max(1, len(self.instance.location_ids)), bool)
        present[self.places[jobs]] = True
        return np.flatnonzero(present)

    @cached_property
    def depots(self) -> Ints:
        """The allowed depots from which every machine can reach its jobs and come back."""
        return _reachable_depots(self)

    @property
    def fits_a_prime(self) -> bool:
        return _a_prime_misfit(self) is None


def prepare(instance: Instance) -> Shop:
    """Raises `InvalidInput` for what cannot be solved as asked. Takes near-linear time."""
    needed = ~np.isnan(instance.durations)
    work = instance.durations if needed.all() else np.nan_to_num(instance.durations)
    shop = Shop(instance, travel_by_machine(instance), needed, work)
    enforce_horizon(instance, shop.loads.max())
    _check_algorithm(shop)
    _check_iterations(shop)
    _check_tour(shop)
    if instance.network is not None and not len(shop.depots):
        raise InvalidInput.at("/jobs", "No one location has a way to every machine's jobs and back.")
    return shop


def enforce_horizon(instance: Instance, makespan: float) -> None:
    """Refuses a schedule whose times could not be given exactly, or not as clock times."""
    if makespan > limits.MAKESPAN:
        detail = f"The times add up to {makespan:.3g}: the limit is {limits.MAKESPAN:.3g}."
        raise LimitExceeded.at("/jobs", detail)
    if instance.start_time and instance.time_unit:
        room = datetime.max - timedelta(days=1) - instance.start_time.replace(tzinfo=None)
        if makespan * SECONDS_PER[instance.time_unit] > room.total_seconds():
            raise InvalidInput.at("/start_time", "The schedule would end after the year 9999.")


def _a_prime_misfit(shop: Shop) -> str | None:
    if shop.machines != 2:
        return f"needs exactly two machines, not {shop.machines}"
    if not shop.needed.all():
        return "needs both machines on every job, but a duration is null"
    if shop.instance.network is not None and shop.instance.depots is not None:
        return "chooses the depot itself, but `depot` is set"
    return None


def _check_algorithm(shop: Shop) -> None:
    algorithm = shop.instance.options.algorithm
    if algorithm == "auto":
        return
    reason = _a_prime_misfit(shop)
    if algorithm in CLASSICAL_ALGORITHMS and shop.instance.network is not None:
        reason = "is for instances without a network"
    if reason:
        raise InvalidInput.at("/options/algorithm", f"{algorithm} {reason}. Use auto.")


def _check_iterations(shop: Shop) -> None:
    if not shop.instance.options.iterations:
        return
    reason = _a_prime_misfit(shop) or (len(shop.layers) > 1 and "needs the same roads for both machines")
    if reason:
        raise InvalidInput.at("/options/iterations", f"{_ONLY_A_TOUR_REPEATS}, which {reason}. Leave it out.")
    limits.enforce(len(shop.sites), limits.REPEATABLE_SITES, "sites for `iterations`", "/options/iterations")


def _check_tour(shop: Shop) -> None:
    instance = shop.instance
    options = instance.options
    if options.tour in ("given", "christofides") and instance.network is None:
        raise InvalidInput.at("/options/tour", "There is no tour without a network.")
    if options.tour == "christofides" and not all(travel.symmetric for travel in shop.layers):
        detail = "christofides needs the same time in both directions, and this network differs. Use auto."
        raise InvalidInput.at("/options/tour", detail)
    if options.given_tour is not None:
        absent = np.setdiff1d(shop.sites, options.given_tour)[:MAX_ERRORS]
        detail = "The tour leaves out location {}, which has a job."
        if absent.size:
            raise InvalidInput(
                *(Fault("/options/tour", detail.format(quote(instance.location_ids[k]))) for k in absent)
            )


def _reachable_depots(shop: Shop) -> Ints:
    instance = shop.instance
    depots = np.arange(len(instance.location_ids)) if instance.depots is None else instance.depots
    for travel, machines in shop.layers.items():
        jobs = np.flatnonzero(shop.needed[machines].any(axis=0))
        if not jobs.size:
            continue
        labels = travel.components()
        own = labels[instance.job_locations[jobs]]
        votes = np.bincount(own, minlength=len(labels))
        # The part of the network that counts is the one with the most jobs, among those with a depot.
        depot = depots[votes[labels[depots]].argmax()] if depots.size else -1
        if depot < 0 or (instance.depots is None and not votes[labels[depot]]):
            return depots[:0]
        whose = f" for machine {quote(instance.machine_ids[machines[0]])}" if len(shop.layers) > 1 else ""
        if not votes[labels[depot]] and votes.max() == len(jobs):
            detail = f"There is no way{whose} from depot {quote(instance.location_ids[depot])} to"
            raise InvalidInput.at("/depot", f"{detail} {job_at(instance, jobs[0])} and back.")
        if instance.depots is None:
            origin = job_at(instance, jobs[(own == labels[depot]).argmax()])
        else:
            origin = f"depot {quote(instance.location_ids[depot])}"
        stranded = jobs[own != labels[depot]][:MAX_ERRORS]
        if stranded.size:
            way = f"There is no way{whose} from {origin} to"
            raise InvalidInput(
                *(Fault(f"/jobs/{k}/location", f"{way} {job_at(instance, k)} and back.") for k in stranded)
            )
        depots = depots[labels[depots] == labels[depot]]
    return depots


def job_at(instance: Instance, job: int) -> str:
    location = instance.location_ids[instance.job_locations[job]]
    return f"job {quote(instance.job_ids[job])} at location {quote(location)}"
