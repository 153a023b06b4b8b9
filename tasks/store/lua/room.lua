-- Who has how many bytes in the store, and how many more they may add.
local STORED = PREFIX .. 'stored' -- jobs, as "owner:id", scored by when they expire
local STORED_BYTES = PREFIX .. 'stored_bytes' -- by "owner:id", by "owner:", and in 'all'
-- Of the store's memory, jobs get nine tenths. With several keys, two thirds of that goes to
-- whoever comes first, and the last third is kept for them in equal shares.
local FOR_JOBS, FOR_FIRST_COMERS = 0.9, 2 / 3

local function stored_bytes(name) return tonumber(redis.call('HGET', STORED_BYTES, name) or 0) end

local function account(owner, id, bytes)
  for _, name in ipairs({'all', owner .. ':', owner .. ':' .. id}) do
    if redis.call('HINCRBY', STORED_BYTES, name, string.format('%d', bytes)) == 0 then
      redis.call('HDEL', STORED_BYTES, name)
    end
  end
end

-- Jobs that an earlier release stored have no `most_output`, and are not counted.
local function charge(id, bytes)
  if bytes ~= 0 and get(id, 'most_output') then account(get(id, 'owner'), id, bytes) end
end

local function refund(entry)
  local owner, id = entry:match('(.*):(.+)')
  if stored_bytes(entry) ~= 0 then account(owner, id, -stored_bytes(entry)) end
  redis.call('ZREM', STORED, entry)
end

local function growth(id, field, value) return #value - redis.call('HSTRLEN', job_key(id), field) end

-- Set a field that may be large, or with no value remove it.
local function put(id, field, value)
  charge(id, growth(id, field, value or ''))
  if value then set(id, field, value) else redis.call('HDEL', job_key(id), field) end
end

-- The store's size and what is free of it. `assumed` stands in where Redis has no limit, or does
-- not tell; 0 is no limit.
local function memory(assumed)
  local told = redis.pcall('INFO', 'memory')
  local function figure(name)
    return type(told) == 'string' and tonumber(told:match('\n' .. name .. ':(%d+)')) or 0
  end
  if figure('maxmemory') > 0 then
    local used = figure('used_memory') - figure('mem_not_counted_for_evict')
    return figure('maxmemory'), figure('maxmemory') - used
  end
  return tonumber(assumed) > 0 and tonumber(assumed) or math.huge, math.huge
end

-- What an owner may add now, and the most that it ever could. Some may be `written` already.
local function room_for(owner, keys, assumed_size, written)
  local size, free = memory(assumed_size)
  if size == math.huge then return size, size end
  local common = size * FOR_JOBS * (tonumber(keys) > 1 and FOR_FIRST_COMERS or 1)
  local share = (size * FOR_JOBS - common) / math.max(keys, 1)
  local room = math.max(common - stored_bytes('all'), share - stored_bytes(owner .. ':'))
  return math.min(room, free + (written or 0)), common
end

local function expire(id, milliseconds)
  for _, key in ipairs(keys_of(id)) do redis.call('PEXPIRE', key, math.ceil(milliseconds)) end
  redis.call('ZADD', STORED, now + milliseconds, get(id, 'owner') .. ':' .. id)
end

local function emit(id, kind, data)
  local number = add(id, 'events', 1)
  redis.call('XADD', events_key(id), number .. '-0', kind, data)
  charge(id, #data)
  if number == 1 then
    redis.call('PEXPIRE', events_key(id), redis.call('PTTL', job_key(id)))
  end
end
