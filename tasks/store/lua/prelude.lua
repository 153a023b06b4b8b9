-- Shared by every script. The constants not defined here come from scripts.py.
local FRESH, WAITING = PREFIX .. 'fresh', PREFIX .. 'waiting' -- lists of searches, as "id:index"
local LEASES = PREFIX .. 'leases' -- running searches, scored by when their worker is presumed dead
local DEADLINES = PREFIX .. 'deadlines' -- unfinished jobs
local WORKERS = PREFIX .. 'workers' -- worker processes, scored by when they are presumed dead
local METRICS = PREFIX .. 'metrics'

local clock = redis.call('TIME') -- one clock for every machine
local now = clock[1] * 1000 + clock[2] / 1000

local function job_key(id) return PREFIX .. 'job:' .. id end
local function game_key(id) return PREFIX .. 'game:' .. id end
local function events_key(id) return PREFIX .. 'events:' .. id end
local function get(id, field) return redis.call('HGET', job_key(id), field) end
local function set(id, ...) redis.call('HSET', job_key(id), ...) end
local function add(id, field, amount) return redis.call('HINCRBY', job_key(id), field, amount) end

local function keys_of(id)
  return {job_key(id), game_key(id), events_key(id), get(id, 'retry_key') or nil}
end

local function expire(id, milliseconds)
  for _, key in ipairs(keys_of(id)) do redis.call('PEXPIRE', key, math.ceil(milliseconds)) end
end

local function live_workers() return redis.call('ZCOUNT', WORKERS, now + 0.001, '+inf') end

local function count(name, amount) redis.call('HINCRBYFLOAT', METRICS, name, amount) end

local function observe(histogram, milliseconds)
  local seconds, bucket = math.max(milliseconds, 0) / 1000, 1
  while bucket <= #BOUNDS_S and seconds > BOUNDS_S[bucket] do bucket = bucket + 1 end
  count(histogram, seconds)
  count(histogram .. ':' .. bucket, 1)
end

local function emit(id, kind, data)
  local number = add(id, 'events', 1)
  redis.call('XADD', events_key(id), number .. '-0', kind, data)
  if number == 1 then
    redis.call('PEXPIRE', events_key(id), redis.call('PTTL', job_key(id)))
  end
end

local function finish(id, status, reason)
  local ended = math.min(now, get(id, 'deadline_ms') + GRACE_MS)
  set(id, 'status', status, 'stop_reason', reason, 'ended_ms', ended)
  for index = 0, get(id, 'searches') - 1 do
    if redis.call('ZREM', LEASES, id .. ':' .. index) == 0 then
      redis.call('LREM', FRESH, 1, id .. ':' .. index)
      redis.call('LREM', WAITING, 1, id .. ':' .. index)
    end
    redis.call('HDEL', job_key(id), 'checkpoint:' .. index)
  end
  if get(id, 'best') then redis.call('HDEL', job_key(id), 'fallback') end
  redis.call('ZREM', DEADLINES, id)
  count('finished:' .. status .. ':' .. reason, 1)
  if get(id, 'started_ms') then observe('solve_seconds', ended - get(id, 'started_ms')) end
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

-- Taking a search from its holder makes every later write by that holder void.
local function requeue(id, index)
  add(id, 'turn:' .. index, 1)
  redis.call('ZREM', LEASES, id .. ':' .. index)
  redis.call('RPUSH', WAITING, id .. ':' .. index)
end

-- Unanswered bells mean that every worker is busy, and busy workers look for jobs unasked.
local function bells_for(searches)
  return math.max(0, math.min(searches, 64 - redis.call('LLEN', BELL_QUEUE)))
end
