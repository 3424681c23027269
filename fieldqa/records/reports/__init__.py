"""What reports state, and those that have been issued."""
