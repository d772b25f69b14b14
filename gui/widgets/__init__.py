"""Small widgets that know nothing of designs."""
