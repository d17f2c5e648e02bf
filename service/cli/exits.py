"""Errors that end a command with its exit status."""

import click


class BadInput(click.ClickException):
    exit_code = 2


class Unavailable(click.ClickException):
    exit_code = 3
