"""What districting and assignment both use."""
