"""HTTPS on a network that has no name server and no public certificate authority."""
