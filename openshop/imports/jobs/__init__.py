"""A table of jobs."""
