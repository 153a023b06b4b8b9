-- The job and the limits, from the first arguments of `admit` or `submit`.
local function applicant()
  local names = {'owner', 'most_jobs', 'share', 'keys', 'assumed_size', 'bytes', 'retry_key', 'fingerprint'}
  local fields = {}
  for at, name in ipairs(names) do fields[name] = ARGV[at] end
  return fields, #names
end

-- The verdict on a job that is not to be stored, and the id that goes with it; or else nothing.
-- When the queue is full, an owner with less than its share of it is still let in.
local function refusal(job, bytes_written)
  local earlier = job.retry_key ~= '' and redis.call('GET', job.retry_key)
  if earlier and get(earlier, 'status') then
    return get(earlier, 'fingerprint') == job.fingerprint and 'repeated' or 'conflict', earlier
  end
  if redis.call('ZCOUNT', DEADLINES, now, '+inf') >= tonumber(job.most_jobs)
    and redis.call('ZCOUNT', deadlines_of(job.owner), now, '+inf') >= tonumber(job.share) then
    return 'full', ''
  end
  local room, most = room_for(job.owner, job.keys, job.assumed_size, bytes_written)
  if tonumber(job.bytes) > most then return 'too_large', '' end
  if tonumber(job.bytes) > room then return 'no_room', '' end
end
