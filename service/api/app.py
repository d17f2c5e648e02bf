"""The Flask application."""

from flask import Flask, Response, request
from flask_cors import CORS
from flask_swagger_ui import get_swaggerui_blueprint
from redis import RedisError
from werkzeug.routing import BaseConverter

from service.api import errors
from service.api.backend import Backend, backend
from service.api.bodies import discard_unused_body, release_large_slot
from service.api.observed import Observed
from service.api.routes import (
    batches,
    booking,
    crews,
    dashboard,
    days,
    embeds,
    health,
    imports,
    replan,
    solutions,
    solve,
    tasks,
    verify,
)
from service.api.spec import create_api, spec_document
from service.settings import Settings, read_settings
from worker.store.records import Full

_EXPOSED_HEADERS = ["Location", "Retry-After", "X-Cache", "X-Request-Id", "Content-Disposition", "ETag"]


class _HexId(BaseConverter):
    """Ids become parts of Redis keys, so nothing else may pass for one."""

    regex = "[0-9a-f]{32}"


def _confirm_on_disk(response: Response) -> Response:
    """An answer that says that something is stored or deleted waits until that is on disk."""
    status = response.status_code
    if status in (201, 202) or (
        status < 300 and (request.method in ("PUT", "DELETE") or request.endpoint == "days.replan_day")
    ):
        try:
            backend().disk.confirm_written()
        except (Full, RedisError) as error:
            return errors.handle(error)
    return response


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or read_settings()
    app = Flask(__name__, static_folder=None)
    app.extensions["openshop"] = Backend(settings)
    app.url_map.converters["hex"] = _HexId
    app.url_map.merge_slashes = False
    app.register_error_handler(Exception, errors.handle)
    app.before_request(discard_unused_body)
    app.teardown_request(release_large_slot)
    app.wsgi_app = Observed(app.wsgi_app)  # type: ignore[method-assign]
    if settings.cors_origins:
        CORS(app, origins=list(settings.cors_origins), expose_headers=_EXPOSED_HEADERS, always_send=False)
    app.after_request(_confirm_on_disk)  # these run from last to first, so its 503 gets the CORS headers

    api = create_api(app)
    for module in (
        solve,
        tasks,
        solutions,
        replan,
        booking,
        days,
        crews,
        embeds,
        batches,
        verify,
        imports,
        health,
    ):
        api.register_blueprint(module.blueprint)
    app.add_url_rule("/openapi.json", "openapi", lambda: errors.json_response(spec_document(app)))
    app.register_blueprint(dashboard.blueprint)

    # The viewer would otherwise send the spec's address to an online validator.
    viewer = {"app_name": "openshop API", "validatorUrl": None, "layout": "BaseLayout"}
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.json", viewer))
    app.add_url_rule("/docs", "docs", app.view_functions["swagger_ui.show"])
    return app
