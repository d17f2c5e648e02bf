#!lua flags=allow-oom
-- KEYS: a task. Returns whether this is the first stop of a task that has not ended.
if redis.call('EXISTS', KEYS[1] .. ':items') == 0 then
  return 0
end
return redis.call('HSET', KEYS[1], 'stop', 'true')
