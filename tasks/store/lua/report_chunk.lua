-- A worker's report on one chunk of a batch. Returns nothing if the chunk is no longer that worker's.
-- Answers and the list of games answered change in one step, so each game is answered once.
local id, index, epoch, shown, outcome, detail, before, count, answers, answered, bests = unpack(ARGV)
local receipt = receipt_for(id, index, epoch, shown)
if not receipt then return false end

local function show(unfinished)
  local field = 'bests:' .. index
  local fits = admit_output(id, growth(id, field, unfinished or ''))
  if fits then put(id, field, unfinished) end
  return fits
end

if count ~= '0' and before == (get(id, 'answered:' .. index) or '0') then -- else it was sent twice
  if not admit_output(id, #answers) then return false end
  add(id, 'answered:' .. index, count)
  put(id, 'checkpoint:' .. index, answered)
  emit(id, 'results', answers)
  emit(id, 'progress', string.format('{"elapsed_s":%.6f,"finished":%d,"total":%d}',
    (now - get(id, 'created_ms')) / 1000, add(id, 'finished', count), get(id, 'total')))
end
if outcome == 'stopped' and detail == 'exhausted' then
  show(nil)
elseif bests ~= '' and not show(bests) then
  return false
end

local is_whole = get(id, 'finished') == get(id, 'total')
if outcome ~= 'failed' then detail = is_whole and 'exhausted' or 'deadline' end
return {receipt, conclude(id, index, outcome, detail, false)}
