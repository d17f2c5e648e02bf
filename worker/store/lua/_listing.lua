-- include _time
-- An owner's solutions, tasks and batches are each listed in a sorted set: ids by the microsecond of
-- their making. Road times are stored like solutions, but their keys do not match, and have no list.
local function list_of(record)
  local kind, id = string.match(record, '^(%a+:%w+:%a+):(%x+)$')
  return kind and kind .. '-list:', id, kind
end

local function keep_listed(record, seconds)
  local list = list_of(record)
  if list then
    keep_at_least(list, seconds)
  end
end

local function enlist(record, seconds)
  local list, id, kind = list_of(record)
  if not list then
    return
  end
  local newest = redis.call('ZRANGE', list, -1, -1, 'WITHSCORES')[2]
  -- Records expire unseen. Looking at two for each that is added keeps the list at most half stale.
  local count = redis.call('ZCARD', list)
  if count > 0 then
    local rank = tonumber(string.sub(id, 1, 7), 16) % count
    for _, other in ipairs(redis.call('ZRANGE', list, rank, rank + 1)) do
      if redis.call('EXISTS', kind .. ':' .. other) == 0 then
        redis.call('ZREM', list, other)
      end
    end
  end
  redis.call('ZADD', list, 'NX', math.max(math.floor(now() * 1e6), (newest or 0) + 1), id)
  keep_at_least(list, seconds)
end

local function delist(record)
  local list, id = list_of(record)
  if list then
    redis.call('ZREM', list, id)
  end
end
