-- include _time
-- include _usage
-- Each owner's chunks wait in a sorted set. RQ's queue holds only the first of each, in the order of
-- their owners' turns. chunks.py explains that order.
local STOPPED, TASK, BATCH, CLASS_SIZE = 0, 1, 2, 2 ^ 48

local function read_chunk(id)
  local owner, kind, work_id = string.match(id, '^(%w+)-(%a+)-(%x+)-')
  return owner, kind, owners_key(owner, kind) .. work_id
end

local function withdraw(id)
  if redis.call('ZREM', owners_key(read_chunk(id), 'waiting'), id) == 1 then
    redis.call('DEL', 'rq:job:' .. id)
  end
end

local function withdraw_task(work)
  local id = redis.call('HGET', work, 'chunk')
  if id then
    withdraw(cjson.decode(id))
  end
end

-- Puts a chunk that RQ has queued behind its owner's others of the same class.
local function line_up(id)
  local owner, kind, work = read_chunk(id)
  local waiting = owners_key(owner, 'waiting')
  local retention, stopped = unpack(redis.call('HMGET', work, 'retention', 'stop'))
  if not retention or redis.call('ZSCORE', waiting, id) then
    return
  end
  if kind == 'task' then
    withdraw_task(work)
    redis.call('HSET', work, 'chunk', cjson.encode(id))
  end
  local first = CLASS_SIZE * (stopped and STOPPED or kind == 'task' and TASK or BATCH)
  local last = redis.call('ZRANGE', waiting, first + CLASS_SIZE - 1, first, 'BYSCORE', 'REV', 'LIMIT', 0, 1, 'WITHSCORES')
  redis.call('ZADD', waiting, (last[2] or first) + 1, id)
  redis.call('ZADD', TURNS, 'NX', now(), owner)
  keep_at_least(waiting, retention)
  keep_at_least(TURNS, retention)
end

-- The owner's first chunk whose work has not ended, its class, and that work's retention.
local function first_waiting(owner)
  while true do
    local id, score = unpack(redis.call('ZRANGE', owners_key(owner, 'waiting'), 0, 0, 'WITHSCORES'))
    if not id then
      return nil
    end
    local _, _, work = read_chunk(id)
    if redis.call('EXISTS', work .. ':items') == 1 then
      return id, math.floor(score / CLASS_SIZE), redis.call('HGET', work, 'retention')
    end
    withdraw(id)
  end
end

-- How many chunks each owner has with workers. Those wait no longer.
local function count_running()
  local running, seen = {}, {}
  for _, ids in ipairs({redis.call('LRANGE', DEQUEUED, 0, -1), redis.call('ZRANGE', LEASES, 0, -1)}) do
    for _, id in ipairs(ids) do
      if not seen[id] then
        local owner = read_chunk(id)
        seen[id], running[owner] = true, (running[owner] or 0) + 1
        redis.call('ZREM', owners_key(owner, 'waiting'), id)
      end
    end
  end
  return running
end

local function arrange_queue()
  local running = count_running()
  for _, id in ipairs(redis.call('LRANGE', QUEUE, 0, -1)) do
    line_up(id)
  end
  local turns, firsts = redis.call('ZRANGE', TURNS, 0, -1, 'WITHSCORES'), {}
  for k = 1, #turns, 2 do
    local owner = turns[k]
    local id, class, retention = first_waiting(owner)
    if id then
      local busy = class == STOPPED and -1 or running[owner] or 0
      firsts[#firsts + 1] = {id = id, busy = busy, turn = k, retention = retention}
    elseif tonumber(turns[k + 1]) < now() then
      redis.call('ZREM', TURNS, owner)
    end
  end
  table.sort(firsts, function(a, b)
    return a.busy < b.busy or (a.busy == b.busy and a.turn < b.turn)
  end)
  redis.call('DEL', QUEUE)
  for _, first in ipairs(firsts) do
    redis.call('RPUSH', QUEUE, first.id)
    keep_at_least(QUEUE, first.retention)
  end
end
