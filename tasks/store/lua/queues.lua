-- Two queues of searches: 'fresh' ones have never run, and 'waiting' ones were handed back.
-- Each is a ring of owners, each owner has a ring of jobs, and each job a list of its searches.
local function owners_key(queue) return PREFIX .. 'queue:' .. queue end
local function jobs_key(queue, owner) return owners_key(queue) .. ':owner:' .. owner end
local function searches_key(queue, id) return owners_key(queue) .. ':job:' .. id end
local function queued(queue) return tonumber(redis.call('HGET', METRICS, 'queued:' .. queue) or 0) end

local function enqueue(queue, id, index)
  local owner = get(id, 'owner')
  redis.call('RPUSH', searches_key(queue, id), index)
  redis.call('ZADD', jobs_key(queue, owner), 'NX', now, id)
  redis.call('ZADD', owners_key(queue), 'NX', now, owner)
  redis.call('HINCRBY', METRICS, 'queued:' .. queue, 1)
end

local function dequeue_job(queue, owner, id)
  local count = redis.call('LLEN', searches_key(queue, id))
  if count > 0 then redis.call('HINCRBY', METRICS, 'queued:' .. queue, -count) end
  redis.call('DEL', searches_key(queue, id))
  redis.call('ZREM', jobs_key(queue, owner), id)
  if redis.call('EXISTS', jobs_key(queue, owner)) == 0 then
    redis.call('ZREM', owners_key(queue), owner)
  end
end

-- Take a job's next search, and send the job and its owner to the back of their rings.
local function dequeue(queue, owner, id)
  local index = redis.call('LPOP', searches_key(queue, id))
  if index then redis.call('HINCRBY', METRICS, 'queued:' .. queue, -1) end
  redis.call('ZADD', jobs_key(queue, owner), now, id)
  redis.call('ZADD', owners_key(queue), now, owner)
  if redis.call('EXISTS', searches_key(queue, id)) == 0 then dequeue_job(queue, owner, id) end
  return index
end

-- Wake-ups pile up only when every worker is busy, and a busy worker polls for jobs anyway.
local function wake_ups_for(searches)
  return math.max(0, math.min(searches, MOST_WAKE_UPS - redis.call('LLEN', WAKE_UP_QUEUE)))
end
