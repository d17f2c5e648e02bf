"""A table of crews."""
