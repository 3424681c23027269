"""The commands of `fieldqa`, by subject."""
