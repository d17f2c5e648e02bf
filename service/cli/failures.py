"""One-line errors with their exit status."""

import click


class BadInput(click.ClickException):
    exit_code = 2


class Unavailable(click.ClickException):
    exit_code = 3
