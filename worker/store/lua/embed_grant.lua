#!lua
-- KEYS: a solution, a grant. ARGV: the owner, the solution's id, seconds. Returns whether there is that solution.
if redis.call('EXISTS', KEYS[1]) == 0 then
  return 0
end
redis.call('HSET', KEYS[1], 'kept', 'true')
redis.call('EXPIRE', KEYS[1], ARGV[3], 'GT')
redis.call('HSET', KEYS[2], 'format', FORMAT, 'owner', cjson.encode(ARGV[1]), 'solution', cjson.encode(ARGV[2]))
redis.call('EXPIRE', KEYS[2], ARGV[3])
return 1
