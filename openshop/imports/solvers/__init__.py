"""Whole problems in the formats of other solvers."""
