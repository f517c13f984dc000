"""Runs the W3C's conformance tests for OWL 2 on the command."""
