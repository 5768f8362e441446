"""What `ui.engine` needs to know of QGIS: its folders, its settings and its network."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from qgis.core import QgsApplication, QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyQuery, QNetworkReply, QNetworkRequest

from .engine.host import Host, Network
from .engine.locate import find_engine
from .engine.pins import shipped_pins
from .engine.process import Engine
from .engine.steps import POLL_SECONDS
from .engine.systems import this_computer

PYTHON_SETTING = "care_districts/python"

_WEB_PROXIES = (QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy)


def profile_folder() -> Path:
    """Outside the plugin's own folder, which QGIS deletes at each upgrade."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "care_districts"


def qgis_host() -> Host:
    return Host(
        this_computer(),
        profile_folder(),
        Path(sys.base_prefix),
        sys.version_info[1],
        os.environ,
        QgsSettings().value(PYTHON_SETTING, ""),
    )


def start_engine() -> Engine:
    return Engine(find_engine(qgis_host()))


def qgis_network() -> Network:
    """With the proxy that QGIS would use: the system's, or its own with any stored login.

    Call it in the main thread, since a stored login may need the master password.
    """
    manager = QgsNetworkAccessManager.instance()
    # Only pip knows the address of its index, so another on the internet stands for it.
    outside = QUrl(shipped_pins().pythons["windows"].url)
    proxies = manager.proxyFactory().queryProxy(QNetworkProxyQuery(outside))
    if not proxies or proxies[0].type() not in _WEB_PROXIES:
        return Network(_fetch)
    proxy = proxies[0]
    user, password = quote(proxy.user(), safe=""), quote(proxy.password(), safe="")
    login = f"{user}:{password}@" if user else ""
    address = f"http://{login}{proxy.hostName()}:{proxy.port() or 80}"
    direct = (QUrl.fromUserInput(each).host() for each in manager.noProxyList())
    return Network(_fetch, address, tuple(filter(None, direct)))


def _fetch(url: str, path: Path, watch: Callable[[int, int], None]) -> None:
    """Download as QGIS does, with its proxies, logins and certificates."""
    request, attribute = QNetworkRequest(QUrl(url)), QNetworkRequest.Attribute
    follow = QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy
    request.setAttribute(attribute.RedirectPolicyAttribute, follow)
    request.setAttribute(attribute.CacheSaveControlAttribute, False)
    reply = QgsNetworkAccessManager.instance().get(request)
    try:
        with path.open("wb") as file:
            while not reply.isFinished():
                pause = QEventLoop()
                QTimer.singleShot(int(1000 * POLL_SECONDS), pause.quit)
                pause.exec()
                file.write(bytes(reply.readAll()))
                total = reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader)
                watch(file.tell(), total or 0)
        if reply.error() != QNetworkReply.NetworkError.NoError:
            raise ConnectionError(reply.errorString())
    finally:
        reply.abort()
        reply.deleteLater()
