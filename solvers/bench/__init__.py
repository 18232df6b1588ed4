"""Benchmarks on problems made by the recipes of the papers. `turnout bench` runs them."""
