-- The time and the named fields of a job, cancelled first if asked.
local id, cancel = ARGV[1], ARGV[2] == '1'
if is_live(id) and cancel then finish(id, 'cancelled', 'cancelled') end
if not get(id, 'status') then return false end
return {string.format('%.3f', now), unpack(redis.call('HMGET', job_key(id), unpack(ARGV, 3)))}
