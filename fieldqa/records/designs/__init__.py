"""Zones and their designs: drafts, revisions, substitutions and the work as built."""
