import io

from flask import Response, request
from flask_smorest import Blueprint
from werkzeug.exceptions import BadRequest
from werkzeug.formparser import FormDataParser

from openshop.exports import label
from openshop.formats import InstanceSchema
from openshop.imports import ImportOptionsSchema, import_files, imported_json
from service.api import documenting as docs
from service.api.auth import current_owner
from service.api.bodies import hold_large_slot, read_body
from service.api.errors import json_response
from service.api.schemas import ReadingSchema

blueprint = Blueprint("import", __name__, description="Turn files into an instance.")

_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {"file": {"type": "array", "items": docs.FILE}},
}
_OPTIONS = [
    docs.parameter("query", name, **field.metadata) for name, field in ImportOptionsSchema().fields.items()
]


@blueprint.post("/v1/import")
@blueprint.doc(
    operationId="import",
    requestBody=docs.body(
        {"multipart/form-data": {"schema": _FORM}, "application/octet-stream": {"schema": docs.FILE}}
    ),
    parameters=_OPTIONS,
)
@blueprint.response(200, {"anyOf": [InstanceSchema, ReadingSchema]}, description="The latter with `explain`.")
@blueprint.alt_response(
    414,
    schema={"type": "string"},
    content_type="text/html",
    description="The URL is longer than 8,190 bytes. Send long options in the form.",
)
@docs.problems(blueprint, *docs.BAD_BODY)
def import_() -> Response:
    """Import files

    Tables of jobs, crews and places (CSV, xlsx, xls, ods, GeoJSON) and travel times (a table, a routing
    engine's answer, GraphML, node-link JSON, TSPLIB), in up to four files. Or a whole problem: VRPLIB,
    Solomon's format or a request to VROOM. One file may be the body itself. The `reading` of an earlier
    answer, sent as one more file, reads new files in the same way.
    Options come in the query or the form. Where the files leave something open, a 422 asks for it: its
    pointer is the option's name. What is in doubt is in the instance's `warnings`.
    """
    current_owner()
    body, options = read_body(), request.args.to_dict()
    hold_large_slot()  # a small file can unfold into a large instance
    files = [("The file", body)]
    if request.mimetype == "multipart/form-data":
        parser = FormDataParser(lambda **_: io.BytesIO(), max_form_parts=100, silent=False)  # type: ignore[arg-type]
        try:
            _, form, parts = parser.parse(
                io.BytesIO(body), request.mimetype, len(body), request.mimetype_params
            )
        except ValueError as error:
            raise BadRequest("The body is not valid multipart/form-data.") from error
        options |= form.to_dict()
        files = [(label(part.filename or name, 80), part.read()) for name, part in parts.items(multi=True)]
    return json_response(imported_json(import_files(files, options)))
