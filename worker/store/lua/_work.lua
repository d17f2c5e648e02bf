-- include _outbox
-- include _queue
-- include _solution
local WORK_BYTES, RESULT_BYTES = 1000, 60  -- beside the results' texts

local function keep_work(work, retention)
  for _, part in ipairs({'', ':items', ':results', ':tries', ':interrupted'}) do
    redis.call('EXPIRE', work .. part, retention)
  end
  keep_listed(work, retention)
end

-- `items` may be below 0. Only the owner's count includes the instances: Redis's own figure has them too.
local function add_to_backlog(work, items)
  local owner, result, text = owner_of(work), unpack(redis.call('HMGET', work, 'item_bytes', 'text_bytes'))
  redis.call('HINCRBY', BACKLOG, 'items', items)
  redis.call('HINCRBY', BACKLOG, 'bytes', string.format('%d', items * result))
  redis.call('HINCRBY', BACKLOG, 'items:' .. owner, items)
  redis.call('HINCRBY', BACKLOG, 'bytes:' .. owner, string.format('%d', items * (result + (text or 0))))
end

local function shrink_backlog(work, items)
  if redis.call('EXISTS', BACKLOG) == 1 then
    add_to_backlog(work, 0 - items)
  end
end

-- Retention counts from the end, for the work and for all its solutions alike.
local function close_work(work)
  local retention, solutions = redis.call('HGET', work, 'retention'), owners_key(owner_of(work), 'solution')
  redis.call('SREM', OPEN_WORK, work)
  redis.call('UNLINK', work .. ':items', work .. ':tries', work .. ':interrupted')
  keep_work(work, retention)
  announce_end(work)
  local bytes, expiry = WORK_BYTES, expiry_after(retention)
  for _, result in ipairs(redis.call('HVALS', work .. ':results')) do
    local id = cjson.decode(result).solution_id
    -- Redis waits for this loop, so a solution that is charged for long enough takes the short way.
    if id and tonumber(redis.call('HGET', solutions .. id, 'charged_until') or 0) >= expiry then
      redis.call('EXPIRE', solutions .. id, retention, 'GT')
    elseif id then
      keep_solution(solutions .. id, retention)
    end
    bytes = bytes + #result + RESULT_BYTES
  end
  keep_at_least(owners_key(owner_of(work), 'solution-list'), retention)
  charge(work, bytes, retention)
  arrange_queue()  -- first, or it would line up again what is withdrawn
  withdraw_task(work)
end
