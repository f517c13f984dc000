"""Surnia against HermiT and Openllet on ontologies with SWRL rules."""
