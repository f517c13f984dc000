"""`surnia robot` beside ROBOT."""
