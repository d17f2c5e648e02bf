-- include _time
-- Each receiver has a list of its own, so that one's backlog hides nothing of another's.
local function schedule_callback(work, due)
  local terms = redis.call('HMGET', work, 'receiver', 'retention')
  local receiver = cjson.decode(terms[1])
  redis.call('ZADD', OUTBOX .. receiver, due, work)
  redis.call('SADD', RECEIVERS, receiver)
  keep_at_least(OUTBOX .. receiver, terms[2])
  keep_at_least(RECEIVERS, terms[2])
end

local function announce_end(work)
  if redis.call('HEXISTS', work, 'receiver') == 1 then
    redis.call('HSET', work, 'ended_at', redis.call('TIME')[1])
    schedule_callback(work, now())
  end
end
