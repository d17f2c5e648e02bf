"""The Flask application: its middleware, its spec and its routes."""
