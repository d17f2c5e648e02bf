#!lua flags=allow-oom
-- include _listing
-- KEYS: records. ARGV: the retention. Lists those that formats 1 and 2 left unlisted.
-- Their age is known only from the time that they have left. The id's digits keep two from tying.
for _, record in ipairs(KEYS) do
  local list, id = list_of(record)
  local left = redis.call('TTL', record)
  if list and left ~= -2 then
    local made = math.floor(now()) - 1 - math.max(0, ARGV[1] - left)
    redis.call('ZADD', list, 'NX', made * 1e6 + tonumber(string.sub(id, 1, 7), 16) % 1e6, id)
    keep_at_least(list, left > 0 and left or ARGV[1])
  end
end
