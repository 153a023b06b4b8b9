-- Write something, so that a WAIT after it covers all that came before. Returns whether the job
-- named is on this server.
redis.call('SET', PREFIX .. 'confirmed_ms', now, 'PX', 1000)
return redis.call('EXISTS', job_key(ARGV[1]))
