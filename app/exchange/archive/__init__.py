"""A whole operation as one file, which any installation can import."""
