"""Where patients are taken."""
