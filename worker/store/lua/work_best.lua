#!lua flags=allow-oom
-- KEYS: a task. ARGV: its best plan's figures. A late report must not touch a task that has ended.
if redis.call('EXISTS', KEYS[1] .. ':items') == 1 then
  redis.call('HSET', KEYS[1], 'best', ARGV[1])
end
