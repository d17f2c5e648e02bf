"""A file for each rule: its tables, its test and its price. `hooks.py` is where the engine asks them."""
