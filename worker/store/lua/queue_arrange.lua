#!lua flags=allow-oom
-- include _queue
-- ARGV, after a turn: its owner, and the seconds that it took.
if ARGV[1] then
  redis.call('ZADD', TURNS, 'GT', now() + ARGV[2], ARGV[1])
  keep_at_least(TURNS, math.ceil(ARGV[2]) + 1)
end
arrange_queue()
