#!lua flags=allow-oom
-- include _solution
-- KEYS: a solution. Returns whether there was one. The cache's pointers to it lead nowhere from now on.
return delete_solution(KEYS[1])
