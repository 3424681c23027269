"""The data folder: the database, its history, and the files beside it."""
