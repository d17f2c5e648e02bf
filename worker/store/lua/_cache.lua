local ENTRY_BYTES = 500

-- Points `index` at a solution. `owned` is the key of a solution that goes when this entry does.
-- The pointer lives half as long as the solution, so that a hit never returns one about to expire.
local function cache_add(index, id, owned, bytes, retention, budget)
  bytes = bytes + ENTRY_BYTES
  redis.call('SET', index, id, 'PX', retention * 500)
  redis.call('RPUSH', CACHE_ENTRIES, cjson.encode({bytes, index, owned}))
  local total = redis.call('INCRBY', CACHE_BYTES, bytes)
  while total > budget do
    local oldest = redis.call('LPOP', CACHE_ENTRIES)
    if not oldest then
      redis.call('DEL', CACHE_BYTES)
      return
    end
    oldest = cjson.decode(oldest)
    redis.call('DEL', oldest[2])
    if oldest[3] ~= '' and redis.call('HEXISTS', oldest[3], 'kept') == 0 then
      redis.call('DEL', oldest[3])
    end
    total = redis.call('DECRBY', CACHE_BYTES, oldest[1])
  end
  redis.call('EXPIRE', CACHE_ENTRIES, retention)
  redis.call('EXPIRE', CACHE_BYTES, retention)
end

local function store_solution(key, solution, instance, kept, retention)
  redis.call('HSET', key, 'format', FORMAT, 'solution', solution, 'instance', instance)
  if kept then
    redis.call('HSET', key, 'kept', 'true')
  end
  redis.call('EXPIRE', key, retention)
end
