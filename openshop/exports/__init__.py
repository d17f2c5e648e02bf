"""A solution as pictures, a spreadsheet, a calendar, GeoJSON and text.

The service and the worker use only the names here.
"""

from openshop.exports.calendar import schedule_ics
from openshop.exports.gantt import gantt_svg
from openshop.exports.geojson import routes_geojson
from openshop.exports.plain_text import plan_text
from openshop.exports.route_map import map_svg
from openshop.exports.spreadsheet import DELIMITERS, schedule_csv
from openshop.exports.streets import Shapes, street_shapes
from openshop.exports.svg import WIDTH
from openshop.exports.timetable import Timetable, figure, label, read_timetable
from openshop.exports.workbook import schedule_xlsx

__all__ = [
    "DELIMITERS",
    "WIDTH",
    "Shapes",
    "Timetable",
    "figure",
    "gantt_svg",
    "label",
    "map_svg",
    "plan_text",
    "read_timetable",
    "routes_geojson",
    "schedule_csv",
    "schedule_ics",
    "schedule_xlsx",
    "street_shapes",
]
