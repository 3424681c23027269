"""What is known of each product, from `tables/`."""
