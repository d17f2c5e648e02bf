"""All that lives in Redis: the cache, tasks, batches, the RQ worker, the embedded server."""
