-- Add a piece to a game that is being stored. A piece sent twice is harmless, and one that follows
-- a lost piece is refused, so a failover cannot leave a hole in the payoffs.
local key, offset, piece, ttl_ms = game_key(ARGV[1]), tonumber(ARGV[2]), ARGV[3], ARGV[4]
local length = redis.call('STRLEN', key)
if length == offset then
  redis.call('APPEND', key, piece)
elseif length ~= offset + #piece then
  return redis.error_reply('ERR the game was lost')
end
return redis.call('PEXPIRE', key, ttl_ms)
