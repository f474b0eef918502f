"""Only compiled functions."""
