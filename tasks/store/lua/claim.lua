-- Lease the first search of one queue, if its job is at least `min_age_ms` old.
local queue, min_age_ms = ARGV[1] == 'fresh' and FRESH or WAITING, tonumber(ARGV[2])
while true do
  local search = redis.call('LINDEX', queue, 0)
  if not search then return false end
  local id, index = search:match('(.+):(%d+)')
  if is_live(id) then
    local age = now - get(id, 'created_ms')
    if min_age_ms > 0 and age < min_age_ms then return false end
    redis.call('LPOP', queue)
    redis.call('ZADD', LEASES, now + LEASE_MS, search)
    if not get(id, 'started_ms') then
      set(id, 'status', 'running', 'started_ms', now)
      observe('wait_seconds', age)
    end
    return {id, index, add(id, 'turn:' .. index, 1), tostring(age), get(id, 'request'),
      get(id, 'checkpoint:' .. index), tonumber(get(id, 'listed') or 0)}
  end
  redis.call('LREM', queue, 1, search)
end
