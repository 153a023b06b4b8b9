-- Forget a job that has ended.
local id = ARGV[1]
if get(id, 'owner') then refund(get(id, 'owner') .. ':' .. id) end
redis.call('UNLINK', unpack(keys_of(id)))
