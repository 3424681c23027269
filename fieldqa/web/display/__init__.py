"""What templates use to show values, in the reader's language and units."""
