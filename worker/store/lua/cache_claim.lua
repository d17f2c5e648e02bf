#!lua flags=allow-oom
-- KEYS: cache indexes. ARGV: the prefix of solution keys, the retention.
-- Returns the id of each hit, whose solution no longer belongs to the cache.
local ids = {}
for k, index in ipairs(KEYS) do
  local id = redis.call('GET', index)
  ids[k] = id and redis.call('EXPIRE', ARGV[1] .. id, ARGV[2]) == 1 and id
  if ids[k] then
    redis.call('HSET', ARGV[1] .. id, 'kept', 'true')
  end
end
return ids
