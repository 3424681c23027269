"""What the installer's card is drawn from, and the cache that keeps it."""
