"""Long operations: rest for the crews, and handovers between desks."""
