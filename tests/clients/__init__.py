"""The server as real clients and a real browser meet it."""
