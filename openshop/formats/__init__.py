"""The JSON of instances, plans and solutions.

The service and the worker use only the names here.
"""

from openshop.formats.batch import split_batch
from openshop.formats.booking_schemas import RemedySchema, SlotsRequestSchema, SlotsSchema
from openshop.formats.bulk_fields import Table
from openshop.formats.fields import Choice, Identifier, Text, Time, about
from openshop.formats.goods import AmountField
from openshop.formats.instance_reader import load_untimed
from openshop.formats.instance_schema import InstanceSchema, NetworkField
from openshop.formats.json_text import as_utf8, parse_json
from openshop.formats.oversize import refuse_oversize
from openshop.formats.plan_schema import PlanSchema
from openshop.formats.roads_json import RoadTimesSchema, keeping_times, times_json
from openshop.formats.strict import Strict, load_with

__all__ = [
    "AmountField",
    "Choice",
    "Identifier",
    "InstanceSchema",
    "NetworkField",
    "PlanSchema",
    "RemedySchema",
    "RoadTimesSchema",
    "SlotsRequestSchema",
    "SlotsSchema",
    "Strict",
    "Table",
    "Text",
    "Time",
    "about",
    "as_utf8",
    "keeping_times",
    "load_untimed",
    "load_with",
    "parse_json",
    "refuse_oversize",
    "split_batch",
    "times_json",
]
