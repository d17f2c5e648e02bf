"""The dashboard's static files. It uses only the public API."""

from flask import Blueprint, Response

blueprint = Blueprint("dashboard", __name__, static_folder="../../dashboard", static_url_path="/dashboard")

_POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'"


@blueprint.get("/")
def page() -> Response:
    response = blueprint.send_static_file("index.html")
    response.headers["Content-Security-Policy"] = _POLICY
    return response
