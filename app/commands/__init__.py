"""The commands of `turnout`, a module each."""
