"""The general engine, for all that the thesis does not cover."""
