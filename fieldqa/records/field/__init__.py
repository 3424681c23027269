"""The records that are made on a phone, and how they are taken in."""
