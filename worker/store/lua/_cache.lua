-- include _solution
local ENTRY_BYTES = 500

-- Returns the total.
local function count_cached(owner, bytes)
  redis.call('ZADD', CACHE_OWNERS, 'INCR', bytes, owner)
  return redis.call('INCRBY', CACHE_BYTES, bytes)
end

-- Drops the oldest entry of whoever has most in the cache, so that nobody pushes out a modest owner's.
local function evict()
  local owner, held = unpack(redis.call('ZRANGE', CACHE_OWNERS, -1, -1, 'WITHSCORES'))
  if not owner then
    redis.call('DEL', CACHE_BYTES)
    return 0
  end
  local oldest = redis.call('LPOP', owners_key(owner, 'cache-entries'))
  if not oldest then
    redis.call('ZREM', CACHE_OWNERS, owner)
    return redis.call('DECRBY', CACHE_BYTES, held)
  end
  local bytes, index, solution = unpack(cjson.decode(oldest))
  redis.call('DEL', index)
  if solution ~= '' and redis.call('HEXISTS', solution, 'kept') == 0 then
    delete_solution(solution)
  end
  return count_cached(owner, 0 - bytes)
end

-- Points `index` at a solution. `owned` is the key of a solution that goes when this entry does.
-- The pointer lives half as long as the solution, so that a hit never returns one about to expire.
local function cache_add(index, id, owned, bytes, retention, budget)
  local owner = owner_of(index)
  local entries = owners_key(owner, 'cache-entries')
  bytes = bytes + ENTRY_BYTES
  redis.call('SET', index, id, 'PX', retention * 500)
  redis.call('RPUSH', entries, cjson.encode({bytes, index, owned}))
  local total = count_cached(owner, bytes)
  while total > budget do
    total = evict()
  end
  for _, key in ipairs({entries, CACHE_OWNERS, CACHE_BYTES}) do
    keep_at_least(key, retention)
  end
end
