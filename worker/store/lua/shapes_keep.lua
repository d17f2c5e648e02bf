#!lua
-- KEYS: a solution. ARGV: its shapes. Returns those that count: the first that were stored.
if redis.call('EXISTS', KEYS[1]) == 1 and redis.call('HEXISTS', KEYS[1], 'shapes') == 0 then
  redis.call('HSET', KEYS[1], 'shapes', ARGV[1])
end
return redis.call('HGET', KEYS[1], 'shapes') or ARGV[1]
