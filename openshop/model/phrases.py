"""An instance's times and operations in words, for reasons and violations."""

from collections.abc import Sequence

from openshop.model.errors import quote
from openshop.model.instance import Instance
from openshop.model.rules import UNNAMED_GOODS, Operation
from openshop.model.wall_clock import WallClock


def figure(value: float) -> str:
    return f"{value:.3g}" if 0 < value < 1 else f"{value:,.2f}".rstrip("0").rstrip(".")


def length(instance: Instance, time: float) -> str:
    unit = instance.time_unit or ""
    return f"{figure(time)} {unit.removesuffix('s') if time == 1 else unit}".strip()


def amount(goods: str, value: float) -> str:
    """Such as "900 kg", or "a load of 12" for goods without a name."""
    return f"a load of {figure(value)}" if goods == UNNAMED_GOODS else f"{figure(value)} {goods}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """Such as "a, b and c". A long list ends with how many more there are."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else names
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def when(instance: Instance, time: float) -> str:
    """On the clock where there is a `start_time`, with the date unless that is the first day's."""
    if not (clock := WallClock.of(instance)):
        return figure(time)
    try:
        moment = clock.at(time)
    except OverflowError:
        return figure(time)
    shown = moment.time().isoformat("seconds" if moment.second else "minutes")
    return shown if moment.date() == clock.at(0).date() else f"{shown} on {moment.day} {moment:%b}"


def operation_name(instance: Instance, operation: Operation) -> str:
    return f"{quote(instance.skill_ids[operation.skill])} at {quote(instance.job_ids[operation.job])}"
