"""Algorithms that turn tours and durations into timed routes."""
