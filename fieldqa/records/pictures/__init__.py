"""Photos, and the decoding of any uploaded picture."""
