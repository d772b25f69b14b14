"""Geometry, generators and element patterns."""
