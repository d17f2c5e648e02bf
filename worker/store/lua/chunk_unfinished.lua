#!lua flags=no-writes
-- KEYS: the work. ARGV: the first index, and the one past the last. Returns those that have not ended.
local left = {}
for index = tonumber(ARGV[1]), tonumber(ARGV[2]) - 1 do
  if redis.call('HEXISTS', KEYS[1] .. ':items', index) == 1 then
    left[#left + 1] = index
  end
end
return left
