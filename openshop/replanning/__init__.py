"""From a plan and what has happened since, to the instance that plans the rest.

The service and the worker use only the names here.
"""

from openshop.formats.update_schema import UpdateSchema
from openshop.replanning.booking import slots
from openshop.replanning.next_day import replan

__all__ = ["UpdateSchema", "replan", "slots"]
