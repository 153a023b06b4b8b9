-- Whether a worker's report may be taken.
local TOO_MUCH = 'It was stopped because its output would pass %d bytes, the limit for one job or batch.'
local NO_ROOM = 'It was stopped because the store has no more room for its output. Deleting finished jobs makes room.'

-- Each claim and each report is answered with a receipt, which the next report shows. The receipt
-- before that is good too, since an answer can be lost. Any other means that this server took
-- over without the latest reports, and the search starts again from what is here.
local function new_receipt(id, index, shown)
  local receipt = clock[1] .. '.' .. clock[2]
  set(id, 'receipt:' .. index, receipt, 'shown:' .. index, shown)
  return receipt
end

local function receipt_for(id, index, epoch, shown)
  if not is_live(id) then return false end
  local stored_epoch = tonumber(get(id, 'turn:' .. index) or 0)
  if tonumber(epoch) < stored_epoch then return false end
  if tonumber(epoch) == stored_epoch
    and (shown == get(id, 'receipt:' .. index) or shown == get(id, 'shown:' .. index)) then
    return new_receipt(id, index, shown)
  end
  if redis.call('ZSCORE', LEASES, id .. ':' .. index) then requeue(id, index) end
  return false
end

-- Count `bytes` of lists or answers against a job's limits. If they do not fit, the job ends.
local function admit_output(id, bytes)
  local most = tonumber(get(id, 'most_output'))
  if not most or bytes == 0 then return true end
  local is_too_much = add(id, 'output', bytes) > most
  if bytes < 0 or not is_too_much
    and bytes <= room_for(get(id, 'owner'), get(id, 'keys'), get(id, 'assumed_size')) then
    return true
  end
  set(id, 'note', is_too_much and TOO_MUCH:format(most) or NO_ROOM)
  finish(id, 'done', 'output_limit')
  return false
end
