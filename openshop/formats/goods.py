"""What is carried: amounts, capacities and shipments."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

import networkx as nx
import numpy as np
from marshmallow import ValidationError, fields

from openshop.formats.fields import NUMBER_TYPES, Identifier, Number, Text, about, load_by_name, plain
from openshop.formats.id_index import IdIndex
from openshop.formats.strict import PastLimit, Strict, describe, pointer_token
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Instance
from openshop.model.rules import UNNAMED_GOODS, Amount, Shipment

Json = dict[str, Any]
Given = float | dict[str, float]  # an amount as it was written


class AmountField(fields.Field):
    """A number, or an object of numbers by the name of the goods."""

    def __init__(self, description: str) -> None:
        super().__init__()
        self.number, self.goods_name = Number(), Text()
        number = dict(self.number.metadata)
        by_name = {"type": "object", "additionalProperties": number, "maxProperties": limits.GOODS}
        self.metadata = about(description, anyOf=[number, by_name])

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Given:
        if type(plain(value)) in NUMBER_TYPES:
            return self.number.deserialize(value)
        if not isinstance(value, Mapping):
            expected = 'a number, or numbers by name such as {"kg": 120}'
            raise ValidationError(f"Expected {expected}, not {describe(value)}.")
        if len(value) > limits.GOODS:
            raise ValidationError([PastLimit(f"{len(value):,} kinds of goods: the limit is {limits.GOODS}.")])
        load_by_name(self.goods_name.deserialize, {name: name for name in value})
        return load_by_name(self.number.deserialize, value)


class ShipmentSchema(Strict):
    synonyms: ClassVar = {"pickup": "from", "delivery": "to", "load": "amount", "quantity": "amount"}

    class Meta:
        include: ClassVar = {
            "from": Identifier(required=True, metadata=about("The job at which it is picked up.")),
            "to": Identifier(required=True, metadata=about("The job at which it is handed over.")),
        }

    amount = AmountField("On board between the two. Default: nothing that takes room.")


class GoodsReader:
    """Gives each name of goods its column. The rows are those of the jobs, machines and shipments."""

    def __init__(self, instance: Instance, jobs: list[Json], machines: list[Json], shipments: list[Json]):
        self._instance, self._jobs, self._machines, self._shipments = instance, jobs, machines, shipments
        names: set[str] = set()
        for pointer, given in (*_given(machines, "machines", "capacity"), *self._carried()):
            names.update(_by_name(given))
            limits.enforce(len(names), limits.GOODS, "kinds of goods", pointer)
        self.names = sorted(names)

    def amount(self, given: Given | None) -> Amount:
        by_name = {} if given is None else _by_name(given)
        return tuple(by_name.get(name, 0.0) for name in self.names) if by_name else ()

    def capacity(self, given: Given | None) -> Amount | None:
        return None if given is None else self.amount(given) or (0.0,) * len(self.names)

    def shipments(self, jobs: IdIndex) -> list[Shipment]:
        shipments = []
        for k, row in enumerate(self._shipments):
            source, target = (
                jobs.position(row[end], "job", f"/shipments/{k}/{end}") for end in ("from", "to")
            )
            if source == target:
                detail = f"A shipment goes from one job to another, but both are {quote(row['to'])}."
                raise InvalidInput.at(f"/shipments/{k}/to", detail)
            shipments.append(Shipment(source, target, self.amount(row.get("amount"))))
        _refuse_circle(shipments, jobs)
        return shipments

    def refuse_unknown_names(self) -> None:
        """Goods that no machine can carry any of are most likely misspelt."""
        if not all("capacity" in machine for machine in self._machines):
            return
        known = sorted({name for machine in self._machines for name in _by_name(machine["capacity"])})
        for pointer, given in self._carried():
            for name, value in _by_name(given).items():
                if value and name not in known:
                    hint = suggestion(name, known) or f" They name: {', '.join(known) or 'nothing'}."
                    if isinstance(given, dict):
                        detail = f"No machine's `capacity` names {quote(name)}, so none can carry it.{hint}"
                        raise InvalidInput.at(f"{pointer}/{pointer_token(name)}", detail)
                    detail = f"A bare number is an amount of {quote(name)}, which no `capacity` names.{hint}"
                    raise InvalidInput.at(pointer, detail)

    def require_carriers(self, shipments: Sequence[Shipment]) -> None:
        """Goods change hands at one operation, so it must be clear which."""
        counts = np.count_nonzero(~np.isnan(self._instance.durations), axis=0).tolist()
        shipped = {job for shipment in shipments for job in (shipment.source, shipment.target)}
        for job, (row, count) in enumerate(zip(self._jobs, counts, strict=True)):
            if (
                count == 1
                or "carried_by" in row
                or not (job in shipped or row.keys() & {"delivery", "pickup"})
            ):
                continue
            name = quote(self._instance.job_ids[job])
            if not count:
                detail = (
                    f"Job {name} has goods, but no operation at which to hand them over. 0 is a duration."
                )
                raise InvalidInput.at(f"/jobs/{job}/durations", detail)
            detail = f"Missing: job {name} has {count} operations. Name the skill that hands its goods over."
            raise InvalidInput.at(f"/jobs/{job}/carried_by", detail)

    def _carried(self) -> Iterator[tuple[str, Given]]:
        yield from _given(self._jobs, "jobs", "delivery")
        yield from _given(self._jobs, "jobs", "pickup")
        yield from _given(self._shipments, "shipments", "amount")


def _given(rows: list[Json], table: str, field: str) -> Iterator[tuple[str, Given]]:
    """Each amount with its pointer."""
    return ((f"/{table}/{k}/{field}", row[field]) for k, row in enumerate(rows) if field in row)


def _by_name(given: Given) -> dict[str, float]:
    return given if isinstance(given, dict) else {UNNAMED_GOODS: given}


def _refuse_circle(shipments: list[Shipment], jobs: IdIndex) -> None:
    graph = nx.DiGraph((one.source, one.target, {"position": k}) for k, one in enumerate(shipments))
    for component in nx.strongly_connected_components(graph):
        if len(component) > 1:
            closing = max(graph.edges[edge]["position"] for edge in nx.find_cycle(graph.subgraph(component)))
            source, target = (quote(jobs.ids[job]) for job in shipments[closing][:2])
            detail = (
                f"Shipments go round in a circle: this one needs {source} before {target}, and others need "
                "the reverse. A second visit is a job of its own."
            )
            raise InvalidInput.at(f"/shipments/{closing}", detail)
