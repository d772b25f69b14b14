"""The plots, and the handles that can be dragged on them."""
