"""Travel times and paths."""
