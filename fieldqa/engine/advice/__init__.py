"""Comparing designs, and searching for those that pass."""
