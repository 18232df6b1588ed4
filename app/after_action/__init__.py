"""What happened in an operation, real or rehearsed: its figures, and its replay."""
