#!lua flags=allow-oom
-- ARGV: a chunk id, the lease in seconds, and whether it is a renewal. Returns whether it is held.
if ARGV[3] == '1' and not redis.call('ZSCORE', LEASES, ARGV[1]) then
  return 0
end
redis.call('ZADD', LEASES, redis.call('TIME')[1] + ARGV[2], ARGV[1])
return 1
