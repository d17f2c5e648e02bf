#!lua flags=allow-oom
-- ARGV: the lease in seconds.
-- Returns the chunks whose lease has run out, and leases them to the caller.
local now = redis.call('TIME')[1]
for _, id in ipairs(redis.call('LRANGE', DEQUEUED, 0, -1)) do
  redis.call('ZADD', LEASES, 'NX', now + ARGV[1], id)
end
local abandoned = redis.call('ZRANGEBYSCORE', LEASES, '-inf', now)
for _, id in ipairs(abandoned) do
  redis.call('ZADD', LEASES, now + ARGV[1], id)
end
return abandoned
