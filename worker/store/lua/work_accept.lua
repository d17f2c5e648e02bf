#!lua flags=allow-oom
-- include _work
-- KEYS: work that has just been written, with its items or, if it is answered already, its result.
local work = KEYS[1]
local retention, items = redis.call('HGET', work, 'retention'), redis.call('HLEN', work .. ':items')
enlist(work, retention)
if items == 0 then
  close_work(work)
else
  redis.call('SADD', OPEN_WORK, work)
  add_to_backlog(work, items)
  keep_work(work, retention)
  keep_at_least(OPEN_WORK, retention)
  keep_at_least(BACKLOG, retention)
end
