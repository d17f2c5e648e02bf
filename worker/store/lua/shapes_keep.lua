#!lua
-- include _usage
-- KEYS: a solution. ARGV: its shapes. Returns those that count: the first that were stored.
local key, shapes = KEYS[1], ARGV[1]
if redis.call('EXISTS', key) == 1 and redis.call('HEXISTS', key, 'shapes') == 0 then
  redis.call('HSET', key, 'shapes', shapes)
  local bytes, charged = unpack(redis.call('HMGET', key, 'bytes', 'charged_until'))
  if bytes then
    redis.call('HINCRBY', key, 'bytes', #shapes)
    refund(key, 0 - #shapes, charged)
  end
end
return redis.call('HGET', key, 'shapes') or shapes
