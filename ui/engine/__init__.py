"""Finding, starting and cancelling the engine process."""
