#!lua
-- include _solution
-- KEYS: a day, its owner's list of days, then its solutions. ARGV: seconds, and the day's bytes.
-- Keeps them all for that long, and charges the owner for the day.
local seconds = tonumber(ARGV[1])
refund(KEYS[1], unpack(redis.call('HMGET', KEYS[1], 'bytes', 'charged_until')))
redis.call('HSET', KEYS[1], 'bytes', ARGV[2], 'charged_until', charge(KEYS[1], ARGV[2], seconds))
redis.call('EXPIRE', KEYS[1], seconds)
keep_at_least(KEYS[2], seconds)
for k = 3, #KEYS do
  keep_solution(KEYS[k], seconds)
end
