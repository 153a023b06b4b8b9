-- Count a request in its owner's current minute. Returns the milliseconds to wait, or 0.
local key = PREFIX .. 'rate:' .. ARGV[1]
local requests = redis.call('INCR', key)
if requests == 1 then redis.call('PEXPIRE', key, 60000) end
return requests > tonumber(ARGV[2]) and redis.call('PTTL', key) or 0
