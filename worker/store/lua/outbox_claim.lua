#!lua flags=allow-oom
-- include _outbox
-- ARGV: the lease in seconds, the caller's room in all and for each receiver, and as JSON what it has
-- under way by receiver. Returns the receiver and the work of callbacks that are due, and leases them.
local time, room, busy, claimed = now(), tonumber(ARGV[2]), cjson.decode(ARGV[4]), {}
for _, receiver in ipairs(redis.call('SMEMBERS', RECEIVERS)) do
  local outbox, free = OUTBOX .. receiver, math.min(room - #claimed, ARGV[3] - (busy[receiver] or 0))
  if redis.call('EXISTS', outbox) == 0 then
    redis.call('SREM', RECEIVERS, receiver)
  elseif free > 0 then
    for _, work in ipairs(redis.call('ZRANGEBYSCORE', outbox, '-inf', time, 'LIMIT', 0, free)) do
      if redis.call('EXISTS', work) == 1 then
        redis.call('ZADD', outbox, time + ARGV[1], work)
        claimed[#claimed + 1] = {receiver, work}
      else
        redis.call('ZREM', outbox, work)
      end
    end
  end
end
return claimed
