-- Why a job is not being searched yet, or nothing once it is.
local id, reason = unpack(ARGV)
if is_live(id) then set(id, 'delay', reason) end
