"""Design files, importers and exporters, one format a file."""
