"""The window in which plans are seen side by side, and one is chosen."""
