"""No synthesis: the array's own amplitudes and phases, measured as they are."""
