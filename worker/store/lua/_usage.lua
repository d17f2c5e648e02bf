-- include _time
-- What an owner keeps in Redis: a hash of bytes by the second at which they expire, rounded up.
local function owner_of(record)
  return string.match(record, '^%a+:(%w+):')
end

local function owners_key(owner, kind)
  return PREFIX .. owner .. ':' .. kind .. ':'
end

local function expiry_after(seconds)
  local step = 2 ^ math.max(0, math.floor(math.log(seconds / 64) / math.log(2)))
  return math.ceil((now() + seconds) / step) * step
end

local function charge(record, bytes, seconds)
  local usage, expiry = owners_key(owner_of(record), 'usage'), expiry_after(seconds)
  if redis.call('HINCRBY', usage, expiry, bytes) == tonumber(bytes) then
    local entries = redis.call('HGETALL', usage)
    for k = 1, #entries, 2 do
      if tonumber(entries[k]) < now() then
        redis.call('HDEL', usage, entries[k])
      end
    end
  end
  keep_at_least(usage, seconds)
  return expiry
end

local function refund(record, bytes, expiry)
  local usage = owners_key(owner_of(record), 'usage')
  if expiry and redis.call('HEXISTS', usage, expiry) == 1 then
    redis.call('HINCRBY', usage, expiry, 0 - bytes)
  end
end
