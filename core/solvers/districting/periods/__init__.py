"""Plans for several periods at once, in which a unit changes district only so many times."""
