"""Lower bounds and CP-SAT: all that may set `lower_bound` beyond a tour's."""
