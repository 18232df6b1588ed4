"""Exercises: scripted disasters, simulated crews, and the trainer's clock."""
