"""Many runs of districting, and what they show together."""
