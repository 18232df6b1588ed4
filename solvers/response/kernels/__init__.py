"""The compiled search: ruin and recreate under simulated annealing."""
