"""All that knows a Redis key: the cache, the ledger, the queue, their Lua, and the embedded server."""
