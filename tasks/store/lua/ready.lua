-- The number of live worker processes. Like a submission, this is refused when Redis is full.
return redis.call('ZCOUNT', WORKERS, '(' .. string.format('%.3f', now), '+inf')
