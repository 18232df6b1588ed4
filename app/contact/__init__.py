"""Contact between the desk and its crews: messages, calls for help, and silence."""
