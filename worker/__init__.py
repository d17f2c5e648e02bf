"""What a worker process does, and the store that it shares with the API."""
