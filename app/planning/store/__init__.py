"""Stored plans, and the record of which operations need a new one."""
