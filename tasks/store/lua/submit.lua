-- Store a job and queue its searches in one step. The game is stored already.
-- Returns the verdict, the job's id and the number of wake-ups to send.
local job, read = applicant()
local owner, retry_key = job.owner, job.retry_key
local id, deadline_ms, ttl_ms, searches, game_bytes = unpack(ARGV, read + 1, read + 5)
if get(id, 'status') then return {'accepted', id, 0} end -- the client library sent this twice

local verdict, other_id = refusal(job, game_bytes)
if verdict then
  redis.call('UNLINK', game_key(id))
  return {verdict, other_id, 0}
end
if redis.call('STRLEN', game_key(id)) ~= tonumber(game_bytes) then
  return redis.error_reply('ERR the game was lost')
end

set(id, 'status', 'queued', 'created_ms', now, 'deadline_ms', now + deadline_ms, 'ttl_ms', ttl_ms,
  'owner', owner, 'searches', searches, 'open', searches, 'steps', 0,
  'keys', job.keys, 'assumed_size', job.assumed_size)
for at = read + 6, #ARGV, 2 do set(id, ARGV[at], ARGV[at + 1]) end
if retry_key ~= '' then
  redis.call('SET', retry_key, id)
  set(id, 'retry_key', retry_key, 'fingerprint', job.fingerprint)
end
charge(id, tonumber(job.bytes))
expire(id, deadline_ms + GRACE_MS + ttl_ms)
redis.call('ZADD', DEADLINES, now + deadline_ms, id)
redis.call('ZADD', deadlines_of(owner), now + deadline_ms, id)
for index = 0, searches - 1 do enqueue('fresh', id, index) end
count('jobs_accepted', 1)
return {'accepted', id, wake_ups_for(tonumber(searches))}
