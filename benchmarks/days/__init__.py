"""Working days: the public sets, our plans and bounds for them, and the peers' plans."""
