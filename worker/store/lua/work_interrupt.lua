#!lua flags=allow-oom
-- KEYS: the work. ARGV: an item's index, and its best plan so far with that plan's figures.
local work = KEYS[1]
if redis.call('HEXISTS', work .. ':items', ARGV[1]) == 1 then
  redis.call('HSET', work .. ':interrupted', ARGV[1], ARGV[2])
  redis.call('EXPIRE', work .. ':interrupted', redis.call('HGET', work, 'retention'))
end
