-- A worker process is alive for `alive_ms` more, and still holds the searches listed.
local worker, alive_ms = ARGV[1], ARGV[2]
redis.call('ZADD', WORKERS, now + alive_ms, worker)
for i = 3, #ARGV do redis.call('ZADD', LEASES, 'XX', now + LEASE_MS, ARGV[i]) end
