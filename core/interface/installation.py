"""Installing the engine, and the diagnostics. QGIS runs these itself, so they are not jobs."""

from .parameters import Algorithm, File, FileOutput, Flag, Returned

_INSTALL_PARAMETERS = (
    File(
        "WHEELS",
        "Folder of wheels",
        "In place of the offline file: what it holds, or the wheels that "
        "'pip download -r requirements.txt' fetches. Nothing is then downloaded.",
        optional=True,
    ),
    File(
        "PYTHON",
        "Python to use",
        "Left empty, one is found or fetched. If this one has the engine's packages, it is used "
        "as it is. If not, they are installed beside it, which needs Python 3.11 to 3.14.",
        optional=True,
        file_filter="All files (*)",  # QGIS's default filter wants an extension
    ),
    Flag("AFRESH", "Install again, even if the engine works", "Replaces it.", default=False),
    File(
        "OFFLINE",
        "Offline file",
        "For a computer without internet access: the engine in one zip file, which an "
        "administrator builds elsewhere. Nothing is then downloaded.",
        optional=True,
        file_filter="Zip files (*.zip)",
    ),
)

MAINTENANCE = {
    "install": Algorithm(
        "install",
        "Install the engine",
        "Downloads about 200 MB of packages that do the calculating, and a Python if this computer "
        "has no suitable one. It needs no administrator, and QGIS's own packages are not touched. "
        "An engine that works is left as it is, and a damaged one is replaced.",
        _INSTALL_PARAMETERS,
        (
            Returned("ENGINE", "The engine's Python", numeric=False),
            Returned("PACKAGES", "Its packages' folder, if that Python lacks them", numeric=False),
        ),
    ),
    "diagnostics": Algorithm(
        "diagnostics",
        "Diagnostics for a bug report",
        "Lists the versions of the plugin, QGIS, the system and the engine's packages. It holds "
        "nothing from your layers, and nothing is sent anywhere.",
        (
            FileOutput(
                "OUTPUT",
                "Diagnostics",
                "The same text, in a file.",
                optional=True,
                file_filter="Text files (*.txt)",
            ),
        ),
        (Returned("TEXT", "Diagnostics", numeric=False),),
    ),
}
