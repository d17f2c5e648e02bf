"""The compiled general search: ruin and recreate under simulated annealing, on earliest starts."""
