-- The time and the named fields of one of an owner's jobs, cancelled first if asked.
local id, owner, cancel = ARGV[1], ARGV[2], ARGV[3] == '1'
if get(id, 'owner') ~= owner then return false end
if get(id, 'version') == FORMAT_VERSION and is_live(id) and cancel then
  finish(id, 'cancelled', 'cancelled')
end
return {string.format('%.3f', now), unpack(redis.call('HMGET', job_key(id), unpack(ARGV, 4)))}
