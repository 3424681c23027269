"""The sample warehouse."""
