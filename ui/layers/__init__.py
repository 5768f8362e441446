"""Reading layers; writing and styling results."""
