"""What popest writes for people and for other programs."""
