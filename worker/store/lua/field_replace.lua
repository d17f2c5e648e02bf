#!lua flags=allow-oom
-- KEYS: a hash. ARGV: a field and its value. What has ended or expired meanwhile does not come back.
if redis.call('HEXISTS', KEYS[1], ARGV[1]) == 1 then
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
end
