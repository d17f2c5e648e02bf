#!lua
-- Writes nothing, but has no `no-writes` flag: Redis refuses it whenever it would refuse a write.
-- KEYS: one of each prefix, for the ACL to judge. ARGV: commands. Returns those that are not allowed.
local refused = {}
for _, line in ipairs(ARGV) do
  local words = {}
  for word in string.gmatch(line .. ' ', '(%S*) ') do
    words[#words + 1] = word
  end
  local known, allowed = pcall(redis.acl_check_cmd, unpack(words))
  if not (known and allowed) then
    refused[#refused + 1] = words[1]
  end
end
return refused
