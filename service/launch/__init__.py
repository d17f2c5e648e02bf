"""Which processes run, and who restarts them. No HTTP is in here."""
