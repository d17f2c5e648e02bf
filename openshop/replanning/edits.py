"""Changes to an instance's JSON: jobs, locations and machines that come, go or are amended."""

from collections.abc import Callable, Collection
from typing import Any

from openshop.formats.fields import Identifier
from openshop.formats.id_index import IdIndex
from openshop.formats.strict import load_with
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Instance
from openshop.model.rules import UNNAMED_GOODS, Operation

Json = dict[str, Any]


def as_a_day(document: Json, instance: Instance, depot: Any) -> Json:
    """A copy with every id written out, so that ids outlast changes, and with the plan's depot."""
    machines = document.get("machines") or [{}] * len(instance.machine_ids)
    day = document | {
        "jobs": [{**job, "id": id_} for job, id_ in zip(document["jobs"], instance.job_ids, strict=True)],
        "machines": [
            {**machine, "id": id_} for machine, id_ in zip(machines, instance.machine_ids, strict=True)
        ],
    }
    if instance.rules is None:
        kept = {
            name: value
            for name, value in document.get("options", {}).items()
            if name in ("time_limit", "paths", "seed")
        }
        day |= {"depot": depot, "options": kept, "order": []}
    return day


def cancel(day: Json, instance: Instance, ids: list[Any], begun: Collection[Operation]) -> list[str]:
    """What has begun of the jobs stays. The rest goes, with the rules that name it. Returns warnings."""
    if not ids:
        return []
    index = IdIndex(instance.job_ids)
    cancelled = {index.position(id_, "job", f"/cancelled/{k}") for k, id_ in enumerate(ids)}
    kept: dict[int, Json] = {}
    for job, skill in (operation for operation in begun if operation.job in cancelled):
        kept.setdefault(job, {})[str(instance.skill_ids[skill])] = instance.durations.item(skill, job)

    def stays(job: Any, skill: Any = None) -> bool:
        """Without a skill: whether any of the job does."""
        position = index.positions[str(job)]
        return position not in cancelled or (
            position in kept and (skill is None or str(skill) in kept[position])
        )

    def hands_over(job: Any) -> bool:
        return stays(job, day["jobs"][index.positions[str(job)]].get("carried_by"))

    for name, parts in (("links", lambda link: (link["first"], link["then"])), ("pins", lambda pin: (pin,))):
        if name in day:
            day[name] = [
                rule for rule in day[name] if all(stays(op["job"], op["skill"]) for op in parts(rule))
            ]
    if "groups" in day:
        groups = (group | {"jobs": list(filter(stays, group["jobs"]))} for group in day["groups"])
        day["groups"] = [group for group in groups if group["jobs"]]
    warnings = _cancel_shipments(day, index, hands_over, _begun_carriers(instance, begun))
    day["jobs"] = [
        _cut_down(job, kept[k], hands_over(job["id"])) if k in kept else job
        for k, job in enumerate(day["jobs"])
        if k in kept or k not in cancelled
    ]
    return warnings


def _cut_down(job: Json, durations: Json, hands_over: bool) -> Json:
    gone = () if hands_over else ("delivery", "pickup", "carried_by")
    return {name: value for name, value in job.items() if name not in gone} | {"durations": durations}


def _begun_carriers(instance: Instance, begun: Collection[Operation]) -> set[int]:
    """The jobs whose goods have changed hands."""
    assert instance.rules
    return {job for job, skill in begun if instance.rules.jobs[job].carried_by in (None, skill)}


def _cancel_shipments(day: Json, index: IdIndex, stays: Callable[[Any], bool], loaded: set[int]) -> list[str]:
    """Goods that were picked up for a cancelled job stay on board until the route's end."""
    shipments, warnings = day.get("shipments", []), []
    for shipment in shipments:
        source, target = shipment["from"], shipment["to"]
        if stays(source) == stays(target):
            continue
        if not stays(target) and (position := index.positions[str(source)]) in loaded:
            job = day["jobs"][position]
            if shipment.get("amount") is not None:
                job["pickup"] = _together(job.get("pickup"), shipment["amount"])
        else:
            warnings.append(
                f"The shipment from {quote(source)} to {quote(target)} is cancelled, "
                f"but job {quote(source if stays(source) else target)} is not."
            )
    if shipments:
        day["shipments"] = [one for one in shipments if stays(one["from"]) and stays(one["to"])]
    return warnings


def _together(*amounts: Any) -> Json:
    total: Json = {}
    for amount in filter(None, amounts):
        for name, number in (amount if isinstance(amount, dict) else {UNNAMED_GOODS: amount}).items():
            total[name] = total.get(name, 0) + number
    return total


def merge(day: Json, table: str, rows: list[Json], pointer: str) -> dict[str, str]:
    """Adds the rows, or replaces those with their ids. Returns each one's pointer, by its place in `day`."""
    merged = day[table] = list(day.get(table, []))
    positions, sources = {str(row["id"]): k for k, row in enumerate(merged)}, {}
    for k, row in enumerate(rows):
        position = positions.setdefault(str(_id(row, f"{pointer}/{k}")), len(merged))
        merged[position : position + 1], sources[f"/{table}/{position}"] = [row], f"{pointer}/{k}"
    return sources


def amend(day: Json, table: str, rows: list[Json], pointer: str) -> dict[str, str]:
    """Changes the fields that the rows name. Returns their pointers, as `merge` does."""
    positions, sources = {str(row["id"]): k for k, row in enumerate(day[table])}, {}
    for k, row in enumerate(rows):
        id_ = _id(row, f"{pointer}/{k}")
        if (position := positions.get(str(id_))) is None:
            detail = f"There is no {table.removesuffix('s')} {quote(id_)}.{suggestion(id_, positions)}"
            raise InvalidInput.at(f"{pointer}/{k}/id", detail)
        fields = day[table][position] | row | {"id": day[table][position]["id"]}
        day[table][position] = {name: value for name, value in fields.items() if value is not None}
        sources[f"/{table}/{position}"] = f"{pointer}/{k}"
    return sources


def _id(row: Json, pointer: str) -> Any:
    if "id" not in row:
        raise InvalidInput.at(f"{pointer}/id", "Missing: it needs an id.")
    return load_with(Identifier(), row["id"], f"{pointer}/id")
