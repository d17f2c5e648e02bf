"""The bound from whole routes, by column generation. `bound.py` has the argument."""
