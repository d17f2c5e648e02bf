"""Dispatchers' files, read into an instance.

The service and the worker use only the names here.
"""

from openshop.imports.assembly import Reading, UnreadTables, import_files, read_files
from openshop.imports.options import ImportOptionsSchema

__all__ = ["ImportOptionsSchema", "Reading", "UnreadTables", "import_files", "read_files"]
