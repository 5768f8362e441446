"""One module an algorithm: read the inputs, solve, and present the result."""
