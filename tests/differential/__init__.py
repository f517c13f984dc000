"""Tests Surnia against HermiT on random ontologies. Run `python3 -m tests.differential --help`."""
