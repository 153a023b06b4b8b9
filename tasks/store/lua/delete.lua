-- Forget a job that has ended.
redis.call('UNLINK', unpack(keys_of(ARGV[1])))
