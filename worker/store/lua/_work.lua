local function keep_work(work, retention)
  for _, part in ipairs({'', ':items', ':results', ':tries'}) do
    redis.call('EXPIRE', work .. part, retention)
  end
end

local function shrink_backlog(work, items)
  if redis.call('EXISTS', BACKLOG) == 1 then
    redis.call('HINCRBY', BACKLOG, 'items', 0 - items)
    redis.call('HINCRBY', BACKLOG, 'bytes', 0 - items * redis.call('HGET', work, 'item_bytes'))
  end
end

-- Retention counts from the end, for the work and for all its solutions alike.
local function close_work(work, solutions)
  local retention = redis.call('HGET', work, 'retention')
  redis.call('SREM', OPEN_WORK, work)
  redis.call('UNLINK', work .. ':items', work .. ':tries')
  keep_work(work, retention)
  announce_end(work)
  for _, result in ipairs(redis.call('HVALS', work .. ':results')) do
    local id = cjson.decode(result).solution_id
    if id then
      redis.call('EXPIRE', solutions .. id, retention)
    end
  end
end
