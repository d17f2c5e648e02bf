"""The visible sheets of a workbook: xlsx, xls or ods."""

import io
import warnings
import zipfile

from openshop.imports.tables.table import Table
from openshop.imports.tables.workbooks.ods import read_ods
from openshop.imports.tables.workbooks.sheet import Budget
from openshop.imports.tables.workbooks.xls import read_xls
from openshop.imports.tables.workbooks.xlsx import read_xlsx
from openshop.imports.upload import Upload
from openshop.imports.xml_guard import refuse_entities
from openshop.model import limits
from openshop.model.errors import InvalidInput

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(upload: Upload) -> bool:
    return upload.content.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(upload: Upload) -> list[Table]:
    zipped = upload.content.startswith(_ZIP)
    try:
        read = read_xls if not zipped else read_ods if "content.xml" in _members(upload) else read_xlsx
        with warnings.catch_warnings(action="ignore"):
            return [sheet.table() for sheet in read(upload.content, Budget(upload))]
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # a damaged file makes the libraries raise nearly anything
        what = (
            "a zip file, but no readable xlsx or ods" if zipped else "password-protected, or no readable xls"
        )
        raise upload.fault(f"This is {what} workbook. Save it as xlsx or CSV.") from error


def _members(upload: Upload) -> list[str]:
    """zipfile never unpacks more than a member declares, except by methods that workbooks do not use."""
    with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
        members = archive.infolist()
        size = sum(member.file_size for member in members)
        limits.enforce(size, limits.XML_BYTES, f"bytes in {upload.name}, unpacked", upload.pointer)
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(member) as part:
                refuse_entities(upload, part)
        return archive.namelist()
