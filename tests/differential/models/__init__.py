"""Checks finite models against the Direct Semantics, without any reasoner."""
