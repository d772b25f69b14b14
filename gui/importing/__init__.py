"""Importing files: the previews, and the order in which they are shown."""
