-- Whether a job would be taken, asked before the trouble of reading or storing a large one.
local owner, most_jobs, share, retry_key, fingerprint = unpack(ARGV)
local verdict, id = refusal(owner, most_jobs, share, retry_key, fingerprint)
return {verdict or 'accepted', id or '', 0}
