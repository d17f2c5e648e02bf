local function now()
  local time = redis.call('TIME')
  return time[1] + time[2] / 1e6
end

local function keep_at_least(key, seconds)
  redis.call('EXPIRE', key, seconds, 'NX')
  redis.call('EXPIRE', key, seconds, 'GT')
end
