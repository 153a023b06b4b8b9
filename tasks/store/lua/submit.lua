-- Store a job and queue its searches in one step. The game is stored already.
-- Returns the verdict, the job's id and the bells to ring.
local id, deadline_ms, ttl_ms, searches, most_jobs, retry_key, fingerprint = unpack(ARGV, 1, 7)
if get(id, 'status') then return {'accepted', id, 0} end -- the client library sent this twice

local function refuse(verdict, other_id)
  redis.call('UNLINK', game_key(id))
  return {verdict, other_id, 0}
end

local earlier = retry_key ~= '' and redis.call('GET', retry_key)
if earlier and get(earlier, 'status') then
  return refuse(get(earlier, 'fingerprint') == fingerprint and 'repeated' or 'conflict', earlier)
end
if redis.call('ZCOUNT', DEADLINES, now, '+inf') >= tonumber(most_jobs) then
  return refuse('full', '')
end
if redis.call('EXISTS', game_key(id)) == 0 then return redis.error_reply('ERR the game was lost') end

set(id, 'status', 'queued', 'created_ms', now, 'deadline_ms', now + deadline_ms, 'ttl_ms', ttl_ms,
  'searches', searches, 'open', searches, 'steps', 0, unpack(ARGV, 8))
if retry_key ~= '' then
  redis.call('SET', retry_key, id)
  set(id, 'retry_key', retry_key, 'fingerprint', fingerprint)
end
expire(id, deadline_ms + GRACE_MS + ttl_ms)
redis.call('ZADD', DEADLINES, now + deadline_ms, id)
for index = 0, searches - 1 do redis.call('RPUSH', FRESH, id .. ':' .. index) end
count('jobs_accepted', 1)
return {'accepted', id, bells_for(tonumber(searches))}
