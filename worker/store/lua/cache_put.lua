#!lua
-- include _cache
-- KEYS: the solution's key, then cache indexes. Without a solution's text, only the indexes are added.
local id, solution, instance = ARGV[1], ARGV[2], ARGV[3]
local retention, budget = tonumber(ARGV[4]), tonumber(ARGV[5])
local first = 2
if solution ~= '' then
  store_solution(KEYS[1], solution, instance, retention)
  if ARGV[6] == '1' then
    keep_solution(KEYS[1], retention)
  end
  cache_add(KEYS[2], id, KEYS[1], #solution + #instance, retention, budget)
  first = 3
end
for k = first, #KEYS do
  cache_add(KEYS[k], id, '', 0, retention, budget)
end
