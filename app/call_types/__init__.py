"""Kinds of call, each with its usual severity, needs and estimate. Shared by all operations."""
