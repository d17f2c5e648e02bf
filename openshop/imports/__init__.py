"""Dispatchers' files, read into an instance.

The service and the worker use only the names here.
"""

from openshop.imports.assembly import import_files
from openshop.imports.options import ImportOptionsSchema

__all__ = ["ImportOptionsSchema", "import_files"]
