-- Every gauge and counter, as names and values in turn.
return {
  'queue_depth', queued('fresh') + queued('waiting'),
  'running_searches', redis.call('ZCARD', LEASES),
  'unfinished_jobs', redis.call('ZCARD', DEADLINES),
  'stored_bytes', stored_bytes('all'),
  'workers', live_workers(),
  unpack(redis.call('HGETALL', METRICS)),
}
