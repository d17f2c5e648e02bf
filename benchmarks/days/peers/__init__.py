"""Other solvers. Each module has `solve(problem, seconds, seed)`, and imports nothing of openshop."""
