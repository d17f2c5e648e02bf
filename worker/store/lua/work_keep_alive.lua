#!lua flags=allow-oom
-- include _outbox
-- include _work
-- Unfinished work does not expire while a worker lives. Also counts the backlog anew. KEYS: the queue's.
local items, bytes, longest = 0, 0, 60
for k, work in ipairs(redis.call('SMEMBERS', OPEN_WORK)) do
  local terms, left = redis.call('HMGET', work, 'retention', 'item_bytes'), redis.call('HLEN', work .. ':items')
  if terms[1] and left > 0 then
    keep_work(work, terms[1])
    longest = items == 0 and tonumber(terms[1]) or math.max(longest, tonumber(terms[1]))
    items, bytes = items + left, bytes + left * terms[2]
  else
    redis.call('SREM', OPEN_WORK, work)
  end
end
redis.call('DEL', BACKLOG)
if items > 0 then
  redis.call('HSET', BACKLOG, 'items', items, 'bytes', string.format('%d', bytes))
end
for _, key in ipairs({OPEN_WORK, BACKLOG, LEASES, unpack(KEYS)}) do
  redis.call('EXPIRE', key, longest)
end
