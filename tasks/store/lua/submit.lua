-- Store a job and queue its searches in one step. The game is stored already.
local id, deadline_ms, ttl_ms, searches = unpack(ARGV, 1, 4)
if redis.call('EXISTS', game_key(id)) == 0 then return redis.error_reply('OOM game not stored') end
set(id, 'status', 'queued', 'created_ms', now, 'deadline_ms', now + deadline_ms, 'ttl_ms', ttl_ms,
  'searches', searches, 'open', searches, 'steps', 0, unpack(ARGV, 5))
expire(id, deadline_ms + GRACE_MS + ttl_ms)
redis.call('ZADD', DEADLINES, now + deadline_ms, id)
for index = 0, searches - 1 do redis.call('RPUSH', FRESH, id .. ':' .. index) end
return bells_for(tonumber(searches))
