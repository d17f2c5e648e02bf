local function now()
  local time = redis.call('TIME')
  return time[1] + time[2] / 1e6
end

-- Each receiver has a list of its own, so that one's backlog hides nothing of another's.
local function schedule_callback(work, due)
  local terms = redis.call('HMGET', work, 'receiver', 'retention')
  local receiver = cjson.decode(terms[1])
  redis.call('ZADD', OUTBOX .. receiver, due, work)
  redis.call('SADD', RECEIVERS, receiver)
  for _, key in ipairs({OUTBOX .. receiver, RECEIVERS}) do
    redis.call('EXPIRE', key, terms[2], 'NX')
    redis.call('EXPIRE', key, terms[2], 'GT')
  end
end

local function announce_end(work)
  if redis.call('HEXISTS', work, 'receiver') == 1 then
    redis.call('HSET', work, 'ended_at', redis.call('TIME')[1])
    schedule_callback(work, now())
  end
end
