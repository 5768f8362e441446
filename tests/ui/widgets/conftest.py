from support.headless_qgis import plugin, project  # noqa: F401 - fixtures
