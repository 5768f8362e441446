from support.engines import one_engine, own_engines  # noqa: F401 - fixtures
from support.headless_qgis import plugin, project  # noqa: F401 - fixtures
