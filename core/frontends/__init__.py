"""The three ways in: the worker that QGIS starts, the command, and the Python library."""
