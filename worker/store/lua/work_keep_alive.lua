#!lua flags=allow-oom
-- include _work
-- Unfinished work does not expire while a worker lives. Also counts the backlog anew.
local longest
redis.call('DEL', BACKLOG)
for _, work in ipairs(redis.call('SMEMBERS', OPEN_WORK)) do
  local retention, left = redis.call('HGET', work, 'retention'), redis.call('HLEN', work .. ':items')
  if retention and left > 0 then
    keep_work(work, retention)
    keep_at_least(owners_key(owner_of(work), 'waiting'), retention)
    add_to_backlog(work, left)
    longest = math.max(longest or 0, retention)
  else
    redis.call('SREM', OPEN_WORK, work)
  end
end
arrange_queue()
for _, key in ipairs({OPEN_WORK, BACKLOG, LEASES, DEQUEUED, TURNS}) do
  if longest then
    redis.call('EXPIRE', key, longest)
  else
    redis.call('EXPIRE', key, 60, 'LT')
  end
end
