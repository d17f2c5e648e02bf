#!lua flags=allow-oom
-- include _outbox
-- KEYS: the work. ARGV: the receiver, how delivery stands, and the pause before the next attempt, if any.
local work, outbox = KEYS[1], OUTBOX .. ARGV[1]
-- One who reports after its lease may find the matter closed.
if redis.call('EXISTS', work) == 1 and redis.call('ZSCORE', outbox, work) then
  redis.call('HSET', work, 'delivery', ARGV[2])
  if ARGV[3] then
    schedule_callback(work, now() + ARGV[3])
  else
    redis.call('ZREM', outbox, work)
  end
end
