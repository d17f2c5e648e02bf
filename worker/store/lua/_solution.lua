-- include _listing
-- include _usage
local RECORD_BYTES = 600  -- for its keys, and its place in the list

local function store_solution(key, solution, instance, retention)
  local bytes = #solution + #instance + RECORD_BYTES
  redis.call('HSET', key, 'format', FORMAT, 'solution', solution, 'instance', instance, 'bytes', bytes)
  redis.call('EXPIRE', key, retention)
  enlist(key, retention)
end

-- Takes it out of the cache's reach for at least `seconds`, and charges its owner for it.
-- Returns whether there is such a solution.
local function keep_solution(key, seconds)
  local format, bytes, charged = unpack(redis.call('HMGET', key, 'format', 'bytes', 'charged_until'))
  if not format then
    return false
  end
  redis.call('EXPIRE', key, seconds, 'GT')
  seconds = math.max(seconds, redis.call('TTL', key))
  keep_listed(key, seconds)
  if not bytes then  -- formats 1 and 2
    redis.call('HSET', key, 'kept', 'true')
  elseif tonumber(charged or 0) < expiry_after(seconds) then
    refund(key, bytes, charged)
    redis.call('HSET', key, 'kept', 'true', 'charged_until', charge(key, bytes, seconds))
  else
    keep_at_least(owners_key(owner_of(key), 'usage'), seconds)
  end
  return true
end

local function delete_solution(key)
  local bytes, charged = unpack(redis.call('HMGET', key, 'bytes', 'charged_until'))
  refund(key, bytes, charged)
  delist(key)
  return redis.call('DEL', key)
end
