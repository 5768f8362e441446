"""The algorithms that look after the plugin. QGIS runs them itself, so they are not jobs."""

from .parameters import Algorithm, File, FileOutput, Flag, Returned

_INSTALL_PARAMETERS = (
    File(
        "WHEELS",
        "Folder of wheels",
        "For a computer without internet access: the engine's packages, fetched elsewhere with "
        "'pip download -r requirements.txt'. Nothing is then downloaded.",
        optional=True,
    ),
    File(
        "PYTHON",
        "Python to use",
        "A Python 3.11 or later. If it has the engine's packages, it is used as it is. If "
        "not, they are installed for it in this profile, and it is not changed.",
        optional=True,
        file_filter="All files (*)",  # QGIS's default filter wants an extension
    ),
    Flag("AFRESH", "Install again, even if the engine works", "Replaces it.", default=False),
)

UPKEEP = {
    "install": Algorithm(
        "install",
        "Install the engine",
        "Installs the packages that do the calculating into this QGIS profile. QGIS's own packages "
        "are not touched. An engine that works is left as it is, and a damaged one is replaced.",
        _INSTALL_PARAMETERS,
        (Returned("ENGINE", "The engine's Python", numeric=False),),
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
