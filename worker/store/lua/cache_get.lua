#!lua flags=no-writes
-- KEYS: a cache index. ARGV: the prefix of solution keys. Returns the id and the solution.
local id = redis.call('GET', KEYS[1])
local solution = id and redis.call('HGET', ARGV[1] .. id, 'solution')
return solution and {id, solution}
