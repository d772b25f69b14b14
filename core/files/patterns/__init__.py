"""Element patterns, one format a file."""
