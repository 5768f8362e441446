import support.headless_qgis  # noqa: F401 - it starts QGIS
