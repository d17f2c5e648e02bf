"""Schemas that refuse what they do not know, and their errors as faults with pointers."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, ClassVar

from marshmallow import EXCLUDE, Schema, ValidationError, pre_load
from marshmallow.fields import Field

from openshop.model import limits
from openshop.model.errors import MAX_ERRORS, Fault, InvalidInput, LimitExceeded, quote, suggestion


class PastLimit(str):
    """A message that makes the error a 413."""


def describe(value: object) -> str:
    """A value as its sender wrote it."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"the text {quote(value)}"
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return quote(value)


class Strict(Schema):
    """Refuses unknown fields, and names the nearest known one."""

    # What other tools call our fields.
    synonyms: ClassVar[dict[str, str]] = {}

    @pre_load
    def _refuse_unknown(self, data: Any, **_: Any) -> Any:
        if not isinstance(data, Mapping):
            raise ValidationError(f"Expected an object, not {describe(data)}.")
        known = self.load_fields
        unknown = [] if self.unknown == EXCLUDE else [name for name in data if name not in known]
        if unknown:
            raise ValidationError({str(name): [self._unknown(name)] for name in unknown[:MAX_ERRORS]})
        return data

    def _unknown(self, name: str) -> str:
        known = self.load_fields
        hint = suggestion(self.synonyms.get(name, name), known) or f" Known here: {', '.join(known)}."
        return f"Unknown field {quote(name)}.{hint}"


class Lenient(Strict):
    """For a solution, of which only some fields are read."""

    class Meta:
        unknown = EXCLUDE


def load_with(schema: Schema | Field, data: Any, pointer: str = "") -> Any:
    """Load, turning marshmallow's tree of messages into faults with pointers."""
    try:
        return schema.load(data) if isinstance(schema, Schema) else schema.deserialize(data)
    except ValidationError as error:
        faults = list(islice(_faults(error.messages, pointer), MAX_ERRORS))
        past_limit = any(isinstance(fault.detail, PastLimit) for fault in faults)
        kind = LimitExceeded if past_limit else InvalidInput
        raise kind(*(Fault(pointer, "".join(detail)) for pointer, detail in faults)) from None


def pointer_token(key: object) -> str:
    token = str(key)[: limits.ID_LENGTH].replace("~", "~0").replace("/", "~1")
    return token.encode(errors="backslashreplace").decode()


def _faults(messages: Any, pointer: str) -> Iterator[Fault]:
    if isinstance(messages, dict):
        for key, below in messages.items():
            yield from _faults(below, pointer if key == "_schema" else f"{pointer}/{pointer_token(key)}")
    elif isinstance(messages, list):
        for message in messages:
            yield from _faults(message, pointer)
    else:
        yield Fault(pointer, messages)
