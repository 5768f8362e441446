"""The language and the numbers that the user chose in QGIS."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QLocale

from ..core.common.i18n import Locale


def qgis_locale() -> Locale:
    """QGIS's language and separators, unless the plugin's own variables override them."""
    settings, numbers = QgsSettings(), QLocale()
    if settings.value("locale/overrideFlag", False, bool):  # qgis_process does not apply it itself
        numbers = QLocale(settings.value("locale/globalLocale", "") or numbers.name())
    language = QgsApplication.instance().translation() or QgsApplication.locale()
    return Locale(language, numbers.groupSeparator(), numbers.decimalPoint()).overridden()
