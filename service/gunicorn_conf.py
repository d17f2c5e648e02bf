"""The released name of gunicorn's settings: `gunicorn -c python:service.gunicorn_conf`."""

from worker.processes import loading

with loading():
    from service.launch.gunicorn_settings import *  # noqa: F403
