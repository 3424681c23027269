"""Attachment schedules: read as offices type them, and written so that they read back unchanged."""
