"""Languages and numbers."""

import os

import numpy as np
import pytest
import translations
from babel.messages.pofile import write_po

import care_districts
from care_districts.core.common import i18n
from care_districts.core.common.i18n import Locale, tr, trn
from care_districts.core.frontends.command.locale import system_locale
from care_districts.core.interface import ALGORITHMS
from care_districts.core.interface.parameters import Output
from support.examples import examples

LOUD = Locale("xx_YY", ".", ",")


@pytest.fixture(autouse=True)
def locale_restored():
    before = i18n.locale_in_use()
    yield
    i18n.use(before)


@pytest.fixture(scope="module")
def loud_folder(tmp_path_factory):
    catalog, folder = translations.template(), tmp_path_factory.mktemp("translations")
    for message in catalog:
        text = message.id
        message.string = [f"¡{form}!" for form in text] if message.pluralizable else f"¡{text}!"
    with (folder / "xx.po").open("wb") as file:
        write_po(file, catalog, width=0)
    return folder


@pytest.fixture
def loud(loud_folder, monkeypatch):
    """A language that puts marks around every text."""
    monkeypatch.setattr(i18n, "CATALOGUES", loud_folder)


def test_only_numbers_with_a_format_follow_the_locale(loud):
    i18n.use(LOUD)
    text = tr("{a:,.1f}, {a}. {b:+.{n}f} {c:>6}", a=1234.5, b=0.5, n=2, c="1,2.3")
    assert text == "1.234,5, 1234.5. +0,50  1,2.3"


def test_a_figure_that_rounds_to_zero_has_no_minus():
    assert tr("{a:+.1f} {a:,.0f} {a:.2f}", a=-0.04) == "+0.0 0 -0.04"


@pytest.mark.parametrize(
    ("language", "endings"),
    [
        ("en", ["0 links.", "1 link.", "2 links.", "1 200 links."]),
        ("es_CO", ["0 enlaces.", "1 enlace.", "2 enlaces.", "1 200 enlaces."]),
        ("fr_BE", ["0 lien.", "1 lien.", "2 liens.", "1 200 liens."]),
    ],
)
def test_a_count_takes_the_plural_form_of_its_language(language, endings):
    i18n.use(Locale(language, " ", ","))
    for count, ending in zip([0, 1, np.int64(2), 1200], endings, strict=True):
        text = trn("Barriers cut {count:,} link.", "Barriers cut {count:,} links.", count)
        assert text.endswith(f" {ending}")


def test_a_text_with_no_translation_takes_the_english_form_which_may_omit_the_count():
    i18n.use(Locale("fr"))
    texts = [trn("A {kind} cat", "{count} {kind} cats", count, kind="grey") for count in (0, 1)]
    assert texts == ["0 grey cats", "A grey cat"]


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
