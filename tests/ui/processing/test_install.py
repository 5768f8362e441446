"""What QGIS hands to the installer. tests/ui/engine has the installer itself."""

import shutil
from dataclasses import replace

import processing
import pytest
from qgis.core import (
    QgsApplication,
    QgsAuthMethodConfig,
    QgsNetworkAccessManager,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsSettings,
)

from care_districts.core.interface.validation import READY
from care_districts.ui.engine.installation import Installation, InstallationState
from care_districts.ui.engine.locate import VARIABLE
from care_districts.ui.engine.steps import CancelledError
from care_districts.ui.processing.algorithm import EngineAlgorithm
from care_districts.ui.qgis_host import PYTHON_SETTING, qgis_host, qgis_network
from support import ROOT
from support.servers import web_server


@pytest.fixture
def installation(monkeypatch):
    monkeypatch.delenv(VARIABLE, raising=False)
    installation = Installation(qgis_host())
    yield installation
    shutil.rmtree(installation.folder, ignore_errors=True)
    QgsSettings().remove(PYTHON_SETTING)


@pytest.fixture
def set_proxy():
    def apply(**values):
        for name, value in values.items():
            QgsSettings().setValue(f"proxy/{name}", value)
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()

    yield apply
    QgsSettings().remove("proxy")
    apply()


def install(feedback=None, **values):
    return processing.run(
        "caredistricts:install", values, feedback=feedback or QgsProcessingFeedback()
    )


def test_a_folder_or_an_offline_file_that_will_not_do_is_named(installation, tmp_path):
    with pytest.raises(QgsProcessingException, match="holds no wheels"):
        install(WHEELS=str(tmp_path))
    (tmp_path / "unrelated-1.0-py3-none-any.whl").touch()
    with pytest.raises(QgsProcessingException, match="lacks a wheel of absl-py"):
        install(WHEELS=str(tmp_path), AFRESH=True)
    (tmp_path / "engine.zip").write_text("A page from the proxy")
    with pytest.raises(QgsProcessingException, match="not the engine's offline file"):
        install(OFFLINE=str(tmp_path / "engine.zip"))
    assert installation.inspect()[0] == InstallationState.ABSENT


def test_cancel_leaves_nothing(installation):
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        install(feedback, AFRESH=True)
    assert installation.inspect()[0] == InstallationState.ABSENT


def test_a_python_that_has_the_packages_is_used_as_it_is(installation):
    python = str(ROOT / ".venv" / "bin" / "python")
    assert install(PYTHON=python)["ENGINE"] == python
    assert QgsSettings().value(PYTHON_SETTING) == python
    assert installation.inspect()[0] == InstallationState.ABSENT


def test_the_dialogs_check_of_the_engine_has_an_end(tmp_path, monkeypatch):
    silent = tmp_path / "python"
    silent.write_text("#!/bin/sh\nexec sleep 600\n")
    silent.chmod(0o755)
    monkeypatch.setenv(VARIABLE, str(silent))
    assert READY.seconds <= 300
    check = EngineAlgorithm(replace(READY, seconds=1))
    with pytest.raises(QgsProcessingException, match="gave no answer in 1 second"):
        check.processAlgorithm({}, QgsProcessingContext(), QgsProcessingFeedback())


def test_pip_and_the_download_get_the_proxy_with_its_stored_login(set_proxy, tmp_path):
    authentication, login = QgsApplication.authManager(), QgsAuthMethodConfig("Basic")
    assert authentication.setMasterPassword("master", True)
    login.setName("proxy")
    login.setConfigMap({"username": "zoe", "password": "p@ss"})
    assert authentication.storeAuthenticationConfig(login)[0]
    with web_server({"python.tar.gz": b"x" * 300_000}) as proxy:
        proxy.login = "zoe:p@ss"
        set_proxy(
            **{"proxyEnabled": True, "proxyType": "HttpProxy", "authcfg": login.id()},
            **{"proxyHost": "127.0.0.1", "proxyPort": proxy.server_port},
            noProxyUrls=["https://index.invalid/simple"],
        )
        network, seen = qgis_network(), []
        assert network.proxy_for("https://a.invalid") == proxy.url.replace("//", "//zoe:p%40ss@")
        assert network.proxy_for("https://index.invalid/simple") == ""
        url = "http://python.invalid/moved/python.tar.gz"
        network.fetch(url, tmp_path / "saved", lambda *sizes: seen.append(sizes))
    assert (tmp_path / "saved").read_bytes() == proxy.files["python.tar.gz"]
    assert seen[-1] == (300_000, 300_000)


@pytest.mark.parametrize("is_ticked", [True, False])
def test_the_systems_proxy_is_found(set_proxy, monkeypatch, is_ticked):
    monkeypatch.setenv("https_proxy", "http://127.0.0.1:3128")
    set_proxy(proxyEnabled=is_ticked, proxyType="DefaultProxy")
    assert qgis_network().proxy_for("https://a.invalid") == "http://127.0.0.1:3128"


def test_a_download_can_fail_and_can_be_cancelled(tmp_path):
    def cancel(received, total):
        if received:
            raise CancelledError

    with web_server({"python.tar.gz": b"x" * 300_000}) as server:
        with pytest.raises(ConnectionError, match="Not Found"):
            qgis_network().fetch(f"{server.url}/gone", tmp_path / "saved", cancel)
        server.stalls = True
        with pytest.raises(CancelledError):
            qgis_network().fetch(f"{server.url}/python.tar.gz", tmp_path / "saved", cancel)
