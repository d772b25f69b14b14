"""Setting up, building and packing. Not part of the installed product."""
