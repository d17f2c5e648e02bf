"""The instance made ready to solve."""
