-- Lease one search from a queue, if its job is at least `min_age_ms` old. The owners listed after
-- that are passed over. The lease goes to the owner with the fewest searches running, then to its
-- job with the fewest; among equals, to the one that has waited longest.
local queue, min_age_ms = ARGV[1], tonumber(ARGV[2])
if redis.call('EXISTS', owners_key(queue)) == 0 then return false end

local running = {} -- by owner and by job
for _, search in ipairs(redis.call('ZRANGE', LEASES, 0, -1)) do
  local id = search:match('(.+):')
  for _, name in ipairs({id, get(id, 'owner') or id}) do running[name] = (running[name] or 0) + 1 end
end
for i = 3, #ARGV do running[ARGV[i]] = math.huge end

local function least_served(ring)
  local chosen, least = nil, math.huge
  for _, name in ipairs(redis.call('ZRANGE', ring, 0, 31)) do
    if (running[name] or 0) < least then chosen, least = name, running[name] or 0 end
  end
  return chosen
end

while true do
  local owner = least_served(owners_key(queue))
  if not owner then return false end
  local id = least_served(jobs_key(queue, owner)) or ''
  local age = is_live(id) and now - get(id, 'created_ms')
  if age and min_age_ms > 0 and age < min_age_ms then return false end
  local index = age and dequeue(queue, owner, id)
  if index then
    redis.call('ZADD', LEASES, now + LEASE_MS, id .. ':' .. index)
    if not get(id, 'started_ms') then
      set(id, 'status', 'running', 'started_ms', now)
      observe('wait_seconds', age)
    end
    return {id, index, add(id, 'turn:' .. index, 1), tostring(age), new_receipt(id, index, ''), owner,
      get(id, 'request'), get(id, 'checkpoint:' .. index), tonumber(get(id, 'listed') or 0),
      get(id, 'chunk:' .. index), get(id, 'merit:' .. index) or get(id, 'bests:' .. index)}
  end
  dequeue_job(queue, owner, id)
end
