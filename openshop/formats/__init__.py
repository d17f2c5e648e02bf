"""The JSON of instances, plans and solutions.

The service and the worker use only the names here.
"""

from openshop.formats.batch import split_batch
from openshop.formats.bulk_fields import Table
from openshop.formats.fields import Choice, Identifier, about
from openshop.formats.instance_schema import InstanceSchema, NetworkField
from openshop.formats.json_text import as_utf8, parse_json
from openshop.formats.plan_schema import PlanSchema
from openshop.formats.strict import Strict, load_with

__all__ = [
    "Choice",
    "Identifier",
    "InstanceSchema",
    "NetworkField",
    "PlanSchema",
    "Strict",
    "Table",
    "about",
    "as_utf8",
    "load_with",
    "parse_json",
    "split_batch",
]
