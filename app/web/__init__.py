"""HTTP only: routes turn requests into service calls."""
