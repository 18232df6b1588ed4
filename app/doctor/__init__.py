"""Whether each part of an installation is well, for `turnout doctor` and the status page."""
