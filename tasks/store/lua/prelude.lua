-- Shared by every script. The constants not defined here come from scripts.py.
local LEASES = PREFIX .. 'leases' -- running searches, as "id:index", scored by when they lapse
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

local function deadlines_of(owner) return DEADLINES .. ':' .. owner end

local function keys_of(id)
  return {job_key(id), game_key(id), events_key(id), get(id, 'retry_key') or nil}
end

local function live_workers() return redis.call('ZCOUNT', WORKERS, now + 0.001, '+inf') end

local function count(name, amount) redis.call('HINCRBYFLOAT', METRICS, name, amount) end

local function observe(histogram, milliseconds)
  local seconds, bucket = math.max(milliseconds, 0) / 1000, 1
  while bucket <= #BOUNDS_S and seconds > BOUNDS_S[bucket] do bucket = bucket + 1 end
  count(histogram, seconds)
  count(histogram .. ':' .. bucket, 1)
end
