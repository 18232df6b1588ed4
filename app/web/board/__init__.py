"""The board: read the operation once, and share the picture among all open pages."""
