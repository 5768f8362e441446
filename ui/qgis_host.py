"""What `ui.engine` needs to know of QGIS: its folders, its settings and its network."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from itertools import dropwhile, takewhile
from pathlib import Path
from urllib.parse import quote

from qgis.core import QgsApplication, QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import (
    QNetworkProxy,
    QNetworkProxyFactory,
    QNetworkProxyQuery,
    QNetworkReply,
    QNetworkRequest,
)

from ..core.common.i18n import tr
from ..core.interface import ALGORITHMS
from .engine.host import Host, Network
from .engine.locate import find_engine
from .engine.process import Engine
from .engine.standby import Standby
from .engine.steps import POLL_SECONDS
from .engine.systems import this_computer

PROVIDER_ID = "caredistricts"
PYTHON_SETTING = "care_districts/python"

_WEB_PROXIES = (QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy)


def profile_folder() -> Path:
    """The plugin's folder of data.

    It is outside its own folder, which QGIS deletes at each upgrade.
    """
    return Path(QgsApplication.qgisSettingsDirPath()) / "care_districts"


def qgis_host() -> Host:
    """This QGIS, as the installer sees it."""
    return Host(
        this_computer(),
        profile_folder(),
        Path(sys.base_prefix),
        sys.version_info[1],
        os.environ,
        QgsSettings().value(PYTHON_SETTING, ""),
    )


def start_engine() -> Engine:
    """A new engine process. Raises `EngineMissingError` if there is none to start."""
    return Engine(find_engine(qgis_host()))


# Every algorithm takes its engine from here.
STANDBY = Standby(lambda: find_engine(qgis_host()), lambda interpreter: Engine(interpreter))


def expect_commanded_run() -> None:
    """Start the engine for the algorithm that qgis_process was told to run, if it is one of ours.

    It then loads its packages while QGIS is still loading its own.
    """
    words = takewhile(lambda word: word != "--", QgsApplication.arguments())
    for word in dropwhile(lambda word: word != "run", words):
        provider, _, algorithm = word.partition(":")
        if provider == PROVIDER_ID and algorithm in ALGORITHMS:
            STANDBY.expect(algorithm)


def qgis_network() -> Network:
    """Downloads and proxies as QGIS has them set."""
    return Network(_fetch, _proxy_for)


def _proxy_for(url: str) -> str:
    """The proxy that QGIS would use: its own, with any stored login, or the system's."""
    query = QNetworkProxyQuery(QUrl(url))
    proxies = QgsNetworkAccessManager.instance().proxyFactory().queryProxy(query)
    if not proxies or proxies[0].type() == QNetworkProxy.ProxyType.DefaultProxy:
        proxies = QNetworkProxyFactory.systemProxyForQuery(query)
    proxy = proxies[0]
    if proxy.type() not in _WEB_PROXIES:
        return ""
    user, password = quote(proxy.user(), safe=""), quote(proxy.password(), safe="")
    login = f"{user}:{password}@" if user else ""
    return f"http://{login}{proxy.hostName()}:{proxy.port() or 80}"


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
        if reply.error() == QNetworkReply.NetworkError.OperationCanceledError:
            raise ConnectionError(tr("Nothing was received within QGIS's network timeout."))
        if reply.error() != QNetworkReply.NetworkError.NoError:
            raise ConnectionError(reply.errorString())
    finally:
        reply.abort()
        reply.deleteLater()
