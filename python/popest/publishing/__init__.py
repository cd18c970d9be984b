"""What may leave the warehouse, and the targets that it goes to."""
