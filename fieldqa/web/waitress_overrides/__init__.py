"""All that FieldQA overrides of waitress, each part for a limit that the manual states.

These classes are not waitress's public interface, so `pyproject.toml` gives it an upper bound.
"""
