"""Work that takes many solves or many trials."""
