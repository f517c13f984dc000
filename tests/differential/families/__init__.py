"""The families of random ontologies."""
