"""What the printed forms say. Their looks are in templates/print."""
