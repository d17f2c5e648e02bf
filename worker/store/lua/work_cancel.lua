#!lua flags=allow-oom
-- include _work
-- KEYS: the work.
local left = redis.call('HLEN', KEYS[1] .. ':items')
if left > 0 then
  redis.call('HSET', KEYS[1], 'cancelled', left)
  shrink_backlog(KEYS[1], left)
  close_work(KEYS[1])
end
