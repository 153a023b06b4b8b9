-- A worker's report on one search. Returns nothing if the search is no longer that worker's.
-- `best` may be empty. The arguments after `first_listed` are equilibria, numbered from it.
local id, index, epoch, shown, steps, outcome, detail, checkpoint, findings, note = unpack(ARGV, 1, 10)
local merit, epsilon, certified, best, point, first_listed = unpack(ARGV, 11, 16)
local receipt = receipt_for(id, index, epoch, shown)
if not receipt then return false end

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
    put(id, 'best', best)
    -- A proof with a radius has an ε above 0, and must not lose its place to a lower one.
    set(id, 'epsilon', certified == '1' and 0 or epsilon)
    local elapsed_s = (now - get(id, 'created_ms')) / 1000
    emit(id, 'progress',
      string.format('{"elapsed_s":%.6f,"steps":%d,%s', elapsed_s, all_steps, point:sub(2)))
  end
end
local first_new, new_bytes = 17 + (get(id, 'listed') or 0) - first_listed, 0 -- skip repeats
for i = first_new, #ARGV do new_bytes = new_bytes + #ARGV[i] end
if not admit_output(id, new_bytes) then return false end
for i = first_new, #ARGV do
  add(id, 'listed', 1)
  emit(id, 'equilibrium', ARGV[i])
end
if checkpoint ~= '' then put(id, 'checkpoint:' .. index, checkpoint) end
if findings ~= '' then put(id, 'findings', findings) end
if merit ~= '' then set(id, 'merit:' .. index, merit) end
if note ~= '' then set(id, 'note', note) end
if certified == '1' or detail == 'target' then redis.call('HDEL', job_key(id), 'note') end

return {receipt, conclude(id, index, outcome, detail, detail ~= 'budget' and detail ~= 'exhausted')}
