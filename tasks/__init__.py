"""Jobs: where they are stored, and the Celery workers that run them. Not a public API."""
