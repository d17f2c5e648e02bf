"""What serves only the open shop: the instance without rules."""
