"""What people type: numbers, names, units, and the schema fields that read them."""
