"""What algorithms are made of: searches, sharing time, the clock, checkpoints, background tasks."""
