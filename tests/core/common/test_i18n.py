"""Languages and numbers."""

import json
import os

import pytest
import translations

import care_districts
from care_districts.core.common import i18n
from care_districts.core.common.i18n import Locale, tr
from care_districts.core.frontends.command.locale import system_locale
from care_districts.core.interface import ALGORITHMS
from care_districts.core.interface.parameters import Output
from support.examples import examples

LOUD = Locale("xx_YY", ".", ",")


@pytest.fixture
def loud(tmp_path, monkeypatch):
    """A language that puts marks around every text."""
    (tmp_path / "xx.json").write_text(json.dumps({t: f"¡{t}!" for t in translations.texts()}))
    monkeypatch.setattr(i18n, "CATALOGUES", tmp_path)
    before = i18n.locale_in_use()
    yield
    i18n.use(before)


def test_only_numbers_with_a_format_follow_the_locale(loud):
    i18n.use(LOUD)
    text = tr("{a:,.1f}, {a}. {b:+.{n}f} {c:>6}", a=1234.5, b=0.5, n=2, c="1,2.3")
    assert text == "1.234,5, 1234.5. +0,50  1,2.3"


def test_a_figure_that_rounds_to_zero_has_no_minus():
    assert tr("{a:+.1f} {a:,.0f} {a:.2f}", a=-0.04) == "+0.0 0 -0.04"


def test_a_translation_is_marked_and_english_is_not(loud):
    i18n.use(LOUD)
    assert i18n.translation_notice().startswith("¡Machine translation")
    for language in ("en", "de_DE", "C", "", "../xx"):
        i18n.use(Locale(language))
        assert (tr("Districts"), i18n.translation_notice()) == ("Districts", "")


@pytest.mark.parametrize("key", ALGORITHMS)
def test_data_is_the_same_in_every_locale_and_messages_are_not(loud, key):
    wanted = {p.name: True for p in ALGORITHMS[key].parameters if isinstance(p, Output)}
    english, heard = care_districts.run(key, **examples()[key] | wanted), []
    i18n.use(LOUD)
    other = care_districts.run(key, **examples()[key] | wanted, listener=heard.append)
    assert other.record == english.record
    assert english.layers
    for name, frame in english.layers.items():
        assert other.layers[name].to_csv() == frame.to_csv()
    texts = [message["text"] for message in heard if "text" in message]
    assert texts
    assert [text for text in texts if "¡" not in text] == []


@pytest.mark.parametrize(
    ("variables", "language"),
    [
        ({}, "en_US" if os.name == "nt" else "en"),  # that of an English Windows
        ({"LANG": "fr_BE.UTF-8"}, "fr_BE.UTF-8"),
        ({"LANG": "fr_BE", "LC_MESSAGES": "es_CO"}, "es_CO"),
        ({"LANG": "fr_BE", "LANGUAGE": "es:fr"}, "es"),
        ({"LC_ALL": "C", "LANGUAGE": "es"}, "C"),
        ({"LANG": "es_CO", "CARE_DISTRICTS_LANGUAGE": "fr"}, "fr"),
    ],
)
def test_the_command_takes_its_language_from_the_environment(monkeypatch, variables, language):
    for name in ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", *Locale().variables()):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert system_locale().language == language


@pytest.mark.parametrize("locale", [LOUD, Locale("fr", "\u202f", ","), Locale("es", "", ",")])
def test_a_locale_reaches_a_child_process(monkeypatch, locale):
    for name, value in locale.variables().items():
        monkeypatch.setenv(name, value)
    assert Locale().overridden() == locale


def test_each_fault_of_a_catalogue_is_found():
    source = ["Fine {a}", "Missing", "{n:,} units", "Open {a}", "Pages (*.html)"]
    translated = dict(zip(source, ["{a} bien", "", "{n} unités", "{a", "Pages"], strict=True))
    found = translations.faults(source, translated | {"Gone": "Parti"})
    assert [line.partition(":")[0] for line in found] == [
        "untranslated",
        "other placeholders",
        "unmatched braces",
        "other file patterns",
        "stale",
    ]
