"""Who is acting: users, API tokens and tablets."""
