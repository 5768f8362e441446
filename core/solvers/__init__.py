"""The optimisation. It works on numbers alone, and knows nothing of files or layers."""
