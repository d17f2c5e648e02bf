"""Dispatchers' files, read into an instance.

The service and the worker use only the names here.
"""

from openshop.imports.assembly import Imported, UnreadTables, import_files, imported_json, read_files
from openshop.imports.options import ImportOptionsSchema
from openshop.imports.tables.saved_reading import SavedReadingSchema

__all__ = [
    "ImportOptionsSchema",
    "Imported",
    "SavedReadingSchema",
    "UnreadTables",
    "import_files",
    "imported_json",
    "read_files",
]
