"""Compiled code. A change to any file here renews the cache of all rescue kernels."""
