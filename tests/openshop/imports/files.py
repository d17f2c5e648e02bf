import io
import json

import openpyxl
import pytest

import openshop
from openshop.imports import import_files, imported_json

JOBS = "id,lat,lon,survey,repair\nCafé,53.5,9.9,12.5,90\nMill,53.6,10.1,1200,\n"
MONDAY = {"date": "2027-03-01", "time_zone": "Europe/Berlin"}
BY_AIR = {"time_unit": "minutes", "speed_kmh": "30"}
IN_MINUTES = {"time_unit": "minutes", "travel_unit": "minutes"}


def imported(*contents, **options):
    def as_bytes(content):
        text = json.dumps(content) if isinstance(content, dict) else content
        return text.encode() if isinstance(text, str) else text

    files = [(f"file{k}", as_bytes(content)) for k, content in enumerate(contents)]
    return json.loads(imported_json(import_files(files, options)))


def without_details(jobs):
    return [{name: value for name, value in job.items() if name != "details"} for job in jobs]


def at(clock, day=1, offset=1):
    return f"2027-03-{day:02}T{clock}:00+0{offset}:00"


def refusal(*contents, **options):
    with pytest.raises(openshop.InvalidInput) as caught:
        imported(*contents, **options)
    return caught.value.errors[0]


def workbook(edit=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(out := io.BytesIO())
    return out.getvalue()
