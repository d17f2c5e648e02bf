"""Planners' files to an instance: a table of jobs, and travel times beside it."""
