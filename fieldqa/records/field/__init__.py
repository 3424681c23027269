"""What is recorded on a phone."""
