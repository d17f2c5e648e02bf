#!lua
-- include _solution
-- KEYS: a solution. ARGV: seconds. Returns whether there is that solution.
return keep_solution(KEYS[1], ARGV[1])
