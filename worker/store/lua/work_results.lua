#!lua flags=no-writes
-- KEYS: the work. ARGV: the prefix of solution keys, the first index, the one past the last, and the
-- bytes at which to stop early. Returns for each item its result, its solution's format, and the solution.
local page, bytes = {}, 0
for index = tonumber(ARGV[2]), tonumber(ARGV[3]) - 1 do
  local result = redis.call('HGET', KEYS[1] .. ':results', index)
  local id = result and cjson.decode(result).solution_id
  local stored = id and redis.call('HMGET', ARGV[1] .. id, 'format', 'solution') or {false, false}
  page[#page + 1] = {result, stored[1], stored[2]}
  bytes = bytes + #(stored[2] or '')
  if bytes > tonumber(ARGV[4]) then
    break
  end
end
return page
