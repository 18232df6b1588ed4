"""Assignments, their life cycle, and the changes to other records that affect them."""
