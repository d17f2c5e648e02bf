#!lua
-- include _solution
-- KEYS: a solution, a grant. ARGV: seconds, then the grant's fields and values.
-- Returns whether there is that solution.
if not keep_solution(KEYS[1], ARGV[1]) then
  return 0
end
redis.call('HSET', KEYS[2], 'format', FORMAT, unpack(ARGV, 2))
redis.call('EXPIRE', KEYS[2], ARGV[1])
charge(KEYS[1], RECORD_BYTES, ARGV[1])
return 1
