"""Quickest times for every type of network, and the instance made ready to solve."""
