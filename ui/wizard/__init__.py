"""The click-through dialog."""
