-- The verdict on a job that is not to be stored, and the id that goes with it; or else nothing.
-- When the queue is full, an owner with less than its share of it is still let in.
local function refusal(owner, most_jobs, share, retry_key, fingerprint)
  local earlier = retry_key ~= '' and redis.call('GET', retry_key)
  if earlier and get(earlier, 'status') then
    return get(earlier, 'fingerprint') == fingerprint and 'repeated' or 'conflict', earlier
  end
  if redis.call('ZCOUNT', DEADLINES, now, '+inf') >= tonumber(most_jobs)
    and redis.call('ZCOUNT', deadlines_of(owner), now, '+inf') >= tonumber(share) then
    return 'full', ''
  end
end
