-- A worker's news of one chunk of a batch. Returns nothing if the chunk is no longer that worker's.
-- Answers and the list of games answered change in one step, so each game is answered once.
local id, index, turn, outcome, detail, before, count, answers, answered, bests = unpack(ARGV)
if not is_live(id) or get(id, 'turn:' .. index) ~= turn then return false end

if count ~= '0' and before == (get(id, 'answered:' .. index) or '0') then -- else it was sent twice
  add(id, 'answered:' .. index, count)
  set(id, 'checkpoint:' .. index, answered)
  emit(id, 'results', answers)
  emit(id, 'progress', string.format('{"elapsed_s":%.6f,"finished":%d,"total":%d}',
    (now - get(id, 'created_ms')) / 1000, add(id, 'finished', count), get(id, 'total')))
end
if bests ~= '' then set(id, 'bests:' .. index, bests) end

if outcome == 'stopped' and detail == 'exhausted' then
  redis.call('HDEL', job_key(id), 'bests:' .. index)
end
local is_whole = get(id, 'finished') == get(id, 'total')
if outcome ~= 'failed' then detail = is_whole and 'exhausted' or 'deadline' end
return conclude(id, index, outcome, detail, false)
