"""Quickest times and paths between locations, for every type of network."""
