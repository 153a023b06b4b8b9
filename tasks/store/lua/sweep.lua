-- End overdue jobs, take searches back from dead workers, and count expired jobs' bytes as free.
local max_crashes = tonumber(ARGV[1])

for _, id in ipairs(redis.call('ZRANGEBYSCORE', DEADLINES, '-inf', now, 'LIMIT', 0, 500)) do
  if not is_live(id) then redis.call('ZREM', DEADLINES, id) end
end

-- After a gap in sweeping, Redis itself may have been away: no worker could renew its lease.
local previous = tonumber(redis.call('SET', PREFIX .. 'swept_ms', now, 'GET')) or 0
if now - previous > LEASE_MS / 3 then
  for _, search in ipairs(redis.call('ZRANGE', LEASES, 0, -1)) do
    redis.call('ZADD', LEASES, now + LEASE_MS, search)
  end
end

for _, search in ipairs(redis.call('ZRANGEBYSCORE', LEASES, '-inf', now)) do
  local id, index = search:match('(.+):(%d+)')
  count('worker_crashes', 1)
  if not is_live(id) then
    redis.call('ZREM', LEASES, search)
  elseif add(id, 'crashes:' .. index, 1) >= max_crashes then
    fail(id, 'the worker process died ' .. max_crashes .. ' times while running this job')
  else
    requeue(id, index)
  end
end

redis.call('ZREMRANGEBYSCORE', WORKERS, '-inf', now)
for _, expired in ipairs(redis.call('ZRANGEBYSCORE', STORED, '-inf', now, 'LIMIT', 0, 2000)) do
  refund(expired)
end

-- The first release queued every search in one of two lists.
for _, queue in ipairs({'fresh', 'waiting'}) do
  for _, search in ipairs(redis.call('LPOP', PREFIX .. queue, 5000) or {}) do
    local id, index = search:match('(.+):(%d+)')
    if is_live(id) then enqueue(queue, id, index) end
  end
end
