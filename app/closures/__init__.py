"""Closed and slowed roads, and what they mean for units on their way."""
