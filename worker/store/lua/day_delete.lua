#!lua flags=allow-oom
-- include _usage
-- KEYS: a day, its owner's list of days. ARGV: its name.
refund(KEYS[1], unpack(redis.call('HMGET', KEYS[1], 'bytes', 'charged_until')))
redis.call('DEL', KEYS[1])
redis.call('ZREM', KEYS[2], ARGV[1])
