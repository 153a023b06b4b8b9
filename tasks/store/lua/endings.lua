-- How a job ends, and how a search loses its holder.
local UNSEEN = 'No worker took this job before its deadline, so nothing was searched.'

local function finish(id, status, reason)
  local ended, owner = math.min(now, get(id, 'deadline_ms') + GRACE_MS), get(id, 'owner')
  set(id, 'status', status, 'stop_reason', reason, 'ended_ms', ended)
  for index = 0, get(id, 'searches') - 1 do
    redis.call('ZREM', LEASES, id .. ':' .. index)
    put(id, 'checkpoint:' .. index, nil)
    redis.call('HDEL', job_key(id), 'receipt:' .. index, 'shown:' .. index)
  end
  dequeue_job('fresh', owner, id)
  dequeue_job('waiting', owner, id)
  if get(id, 'best') then put(id, 'fallback', nil) end
  redis.call('ZREM', DEADLINES, id)
  redis.call('ZREM', deadlines_of(owner), id)
  count('finished:' .. status .. ':' .. reason, 1)
  if get(id, 'started_ms') then
    observe('solve_seconds', ended - get(id, 'started_ms'))
  elseif reason == 'deadline' then
    set(id, 'note', UNSEEN)
    count('jobs_unseen', 1)
  end
  emit(id, 'done', '')
  expire(id, get(id, 'ttl_ms'))
end

local function fail(id, message)
  set(id, 'error', message)
  finish(id, 'failed', 'error')
end

-- Whoever first sees a job past its deadline ends it, so no worker is needed for that.
local function is_live(id)
  local deadline, ended = unpack(redis.call('HMGET', job_key(id), 'deadline_ms', 'ended_ms'))
  if not deadline or ended then return false end
  if now < deadline + GRACE_MS then return true end
  finish(id, 'done', 'deadline')
  return false
end

-- 'turn:' holds the search's epoch. Raising it voids every later write by the last holder.
local function requeue(id, index)
  add(id, 'turn:' .. index, 1)
  redis.call('ZREM', LEASES, id .. ':' .. index)
  enqueue('waiting', id, index)
end

-- Act on a report's outcome, and return the backlog. The last search to stop ends its job, and so
-- does one that `is_decisive`.
local function conclude(id, index, outcome, detail, is_decisive)
  local wake_ups = 0
  if outcome == 'released' then
    requeue(id, index)
    wake_ups = wake_ups_for(1)
  elseif outcome == 'failed' then
    fail(id, detail)
  elseif outcome == 'stopped' then
    add(id, 'turn:' .. index, 1)
    redis.call('ZREM', LEASES, id .. ':' .. index)
    if add(id, 'open', -1) == 0 or is_decisive then finish(id, 'done', detail) end
  end
  return queued('fresh'), queued('waiting'), wake_ups
end
