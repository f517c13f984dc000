"""Tests outside the crates. Those in Python are under `clients`."""
