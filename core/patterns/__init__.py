"""The field and its metrics."""
