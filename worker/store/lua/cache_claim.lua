#!lua flags=allow-oom
-- include _solution
-- KEYS: cache indexes. ARGV: the prefix of solution keys, the retention.
-- Returns the id of each hit, whose solution no longer belongs to the cache.
local ids = {}
for k, index in ipairs(KEYS) do
  local id = redis.call('GET', index)
  ids[k] = id and keep_solution(ARGV[1] .. id, ARGV[2]) and id
end
return ids
