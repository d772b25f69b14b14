"""Multibeams for joint communication and sensing: one beam holds a link while a second one scans."""
