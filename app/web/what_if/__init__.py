"""What the “What if” pages show."""
