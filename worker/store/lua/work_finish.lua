#!lua flags=allow-oom
-- include _cache
-- include _work
-- KEYS: the work. ARGV: the prefix of solution keys, then for each item its index, its result, and a
-- solution's text (empty unless it is new), its cache index (empty to keep it out) and a task's `best`.
local work, solutions = KEYS[1], ARGV[1]
local terms = redis.call('HMGET', work, 'retention', 'cache_bytes')
local retention, budget, ended = tonumber(terms[1]), tonumber(terms[2]), 0
for k = 2, #ARGV, 5 do
  -- An item leaves `items` as it ends, so one that ran twice, or was cancelled, is not counted again.
  local instance = redis.call('HGET', work .. ':items', ARGV[k])
  if instance then
    local result = cjson.decode(ARGV[k + 1])
    if ARGV[k + 2] ~= '' then
      store_solution(solutions .. result.solution_id, ARGV[k + 2], instance, retention)
      keep_solution(solutions .. result.solution_id, retention)
      if ARGV[k + 3] ~= '' then
        cache_add(ARGV[k + 3], result.solution_id, '', 0, retention, budget)
      end
    end
    if ARGV[k + 4] ~= '' then
      redis.call('HSET', work, 'best', ARGV[k + 4])
    end
    redis.call('HDEL', work .. ':items', ARGV[k])
    redis.call('HDEL', work .. ':interrupted', ARGV[k])
    redis.call('HSET', work .. ':results', ARGV[k], ARGV[k + 1])
    redis.call('HINCRBY', work, result.state, 1)
    ended = ended + 1
  end
end
if ended > 0 then
  shrink_backlog(work, ended)
  keep_work(work, retention)
  if redis.call('EXISTS', work .. ':items') == 0 then
    close_work(work)
  end
end
