"""Round trips through the sites, and proved bounds on their length."""
