"""A plan while it is edited by hand, kept in the engine between one request and the next."""
