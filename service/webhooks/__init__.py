"""Calls clients back when their work has ended, by the Standard Webhooks specification."""
