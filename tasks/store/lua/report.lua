-- A worker's news of one search. Returns nothing if the search is no longer that worker's.
-- `best` may be empty. The arguments after `first_listed` are equilibria, numbered from it.
local id, index, turn, steps, outcome, detail, checkpoint, findings, note = unpack(ARGV, 1, 9)
local epsilon, certified, best, point, first_listed = unpack(ARGV, 10, 14)
if not is_live(id) or get(id, 'turn:' .. index) ~= turn then return false end

-- A search resumed after a crash repeats some steps; the count never falls.
local new_steps = steps - (get(id, 'steps:' .. index) or 0)
if new_steps > 0 then
  set(id, 'steps:' .. index, steps)
  count('steps', new_steps)
end
local all_steps = add(id, 'steps', string.format('%d', math.max(new_steps, 0)))

if best ~= '' then
  local stored = tonumber(get(id, 'epsilon'))
  if not stored or tonumber(epsilon) < stored or certified == '1' then
    set(id, 'best', best, 'epsilon', epsilon)
    local elapsed_s = (now - get(id, 'created_ms')) / 1000
    emit(id, 'progress',
      string.format('{"elapsed_s":%.6f,"steps":%d,%s', elapsed_s, all_steps, point:sub(2)))
  end
end
for i = 15, #ARGV do
  if first_listed + i - 15 == tonumber(get(id, 'listed') or 0) then -- else it was sent twice
    add(id, 'listed', 1)
    emit(id, 'equilibrium', ARGV[i])
  end
end
if checkpoint ~= '' then set(id, 'checkpoint:' .. index, checkpoint) end
if findings ~= '' then set(id, 'findings', findings) end
if note ~= '' then set(id, 'note', note) end
if certified == '1' or detail == 'target' then redis.call('HDEL', job_key(id), 'note') end

return conclude(id, index, outcome, detail, detail ~= 'budget' and detail ~= 'exhausted')
