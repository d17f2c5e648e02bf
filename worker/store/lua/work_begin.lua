#!lua flags=allow-oom
-- KEYS: the work. ARGV: the index of an item whose try is to be counted, if any.
-- Returns the format, the terms and that item's tries; nothing where the work has ended.
local work = KEYS[1]
if redis.call('EXISTS', work .. ':items') == 0 then
  return nil
end
redis.call('HSET', work, 'started', 'true')
local answer = redis.call('HMGET', work, 'format', 'retention', 'cache_bytes')
answer[4] = ARGV[1] and redis.call('HINCRBY', work .. ':tries', ARGV[1], 1) or 0
redis.call('EXPIRE', work .. ':tries', answer[2])
return answer
