"""Finding, installing and talking to the engine.

Nothing here imports QGIS, so it runs under any Python from 3.9. `ui.qgis_host` hands in what only
QGIS knows: its folders, its proxy and its way to download.
"""
