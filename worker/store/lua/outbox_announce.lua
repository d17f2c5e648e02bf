#!lua flags=allow-oom
-- include _outbox
-- KEYS: work that has ended as it was accepted.
announce_end(KEYS[1])
