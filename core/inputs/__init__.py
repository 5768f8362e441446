"""From files and settings to the problems that the solvers take."""
