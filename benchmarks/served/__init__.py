"""`serve`: updates, queries and a crowd of clients on a served store."""
