"""What units can do and incidents need. Shared by all operations."""
