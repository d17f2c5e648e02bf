"""The data that the compiled search and its rules share."""
