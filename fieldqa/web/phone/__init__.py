"""Getting pages to a phone and keeping them there: static files, compression and the stamps of offline copies."""
