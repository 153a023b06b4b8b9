-- The number of live worker processes. Like a submission, this is refused when Redis is full.
return live_workers()
