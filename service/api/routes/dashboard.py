"""The dashboard's static files. It uses only the public API."""

from flask import Blueprint, Response, request

from service.api.backend import backend

blueprint = Blueprint("dashboard", __name__, static_folder="../../dashboard", static_url_path="/dashboard")

_POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'"


@blueprint.get("/")
def page() -> Response:
    return blueprint.send_static_file("index.html")


@blueprint.get("/embed")
def embedded_page() -> Response:
    return blueprint.send_static_file("embed.html")


@blueprint.get("/crew")
def crew_page() -> Response:
    return blueprint.send_static_file("crew.html")


@blueprint.after_request
def add_policy(response: Response) -> Response:
    """To every file, since the pages are also among the static ones."""
    settings, directives = backend().settings, [_POLICY]
    if settings.tiles:
        directives.append(f"img-src 'self' data: {settings.tiles.origin}")  # Leaflet blanks a tile by data:
    if request.endpoint != "dashboard.page":  # which holds no secret that a frame could use
        directives.append(" ".join(["frame-ancestors 'self'", *settings.embed_origins]))
    response.headers["Content-Security-Policy"] = "; ".join(directives)
    return response
