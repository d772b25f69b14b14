"""Mask synthesis: the most mainlobe gain under limits on ripple and sidelobes."""
