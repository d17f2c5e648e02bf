#!lua flags=allow-oom
-- KEYS: the queue. ARGV: the retention. Moves the task just queued ahead of all batches, but behind
-- the other tasks, which a plain push to the front would starve.
local id, previous = redis.call('RPOP', KEYS[1]), redis.call('GET', LAST_TASK)
if not previous or redis.call('LINSERT', KEYS[1], 'AFTER', previous, id) <= 0 then
  redis.call('LPUSH', KEYS[1], id)
end
redis.call('SET', LAST_TASK, id, 'EX', ARGV[1])
