"""What every part shares. QGIS imports it too, so it needs only the library of Python 3.9."""
