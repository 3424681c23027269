"""Fastening on site: what to load, how to place it, and whether it is right."""
