#!lua flags=no-writes
-- include _queue
-- KEYS: a task. Returns its position, from 1, if owners take one turn each. Nothing where it does not wait.
local own, id = owner_of(KEYS[1]), redis.call('HGET', KEYS[1], 'chunk')
local rank = id and redis.call('ZRANK', owners_key(own, 'waiting'), cjson.decode(id))
if not rank then
  return nil
end
local position, rounds = rank + 1, rank + 1
for _, first in ipairs(redis.call('LRANGE', QUEUE, 0, -1)) do
  local owner = read_chunk(first)
  if owner == own then
    rounds = rank
  else
    position = position + math.min(rounds, redis.call('ZCARD', owners_key(owner, 'waiting')))
  end
end
return position
