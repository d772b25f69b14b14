"""Amplitude tapers: Slepian for a sector, and the classic shapes beside it."""
