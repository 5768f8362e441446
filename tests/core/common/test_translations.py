"""Every text has its French and its Spanish. `scripts/translations.py` tells how to add them."""

import pytest
import translations
from babel.messages.catalog import Catalog

from care_districts.core.common import i18n

UNITS = ("One unit of {a}", "{count:,} units of {a}")


def catalog_of(entries):
    catalog = Catalog("fr")
    for text, translation in entries.items():
        catalog.add(text, translation)
    return catalog


def faults_of(source, translated):
    found = translations.faults(catalog_of(dict.fromkeys(source)), translated)
    return [line.partition(":")[0] for line in found]


@pytest.fixture(scope="module")
def source():
    return translations.template()


@pytest.mark.parametrize("language", ["es", "fr"])
def test_no_text_is_untranslated_stale_or_malformed(source, language):
    assert translations.faults(source, translations.read(language)) == []


def test_each_fault_of_a_catalogue_is_found():
    source = ["Fine {a}", "Missing", "{n:,} units", "Open {a}", "Pages (*.html)", "Guess"]
    french = ["{a} bien", "", "{n} unités", "{a", "Pages", "Idée"]
    translated = catalog_of(dict(zip(source, french, strict=True)) | {"Gone": "Parti"})
    translated["Guess"].flags.add("fuzzy")
    assert faults_of(source, translated) == [
        "untranslated",
        "other placeholders",
        "unmatched braces",
        "other file patterns",
        "fuzzy",
        "stale",
    ]


@pytest.mark.parametrize(
    ("forms", "faults"),
    [
        (("{count:,} unité de {a}", "{count:,} unités de {a}"), []),
        (("Une unité de {a}", "{count:,} unités de {a}"), []),
        (("Une unité de {a}", ""), ["untranslated"]),
        (("Une unité", "{count:,} unités de {a}"), ["other placeholders"]),
        (("{count} unité de {a}", "{count:,} unités de {a}"), ["other placeholders"]),
        (("Une unité de {a}", "Des unités de {a}"), ["other placeholders"]),
    ],
)
def test_each_plural_form_is_checked(forms, faults):
    assert faults_of([UNITS], catalog_of({UNITS: forms})) == faults


def test_a_translation_must_be_of_the_same_plural():
    assert faults_of([UNITS], catalog_of({UNITS[0]: "Une unité de {a}"})) == ["another plural"]


def test_texts_are_found_in_calls_and_in_declarations():
    code = "tr('A'); tr(b); trn('C', 'Cs', 2); Choice('D', label='E', options=('F', 'G'))"
    assert list(translations.texts_in(code)) == ["A", ("C", "Cs"), "E", "F", "G"]


def test_an_update_starts_a_language_keeps_translations_and_marks_guesses(tmp_path, monkeypatch):
    for module in (i18n, translations):
        monkeypatch.setattr(module, "CATALOGUES", tmp_path)
    texts = {"Kept at 5 % of {a}": "Zostaje 5 % z {a}", "The plan is good": "Dobry", "Gone": "Brak"}
    translations.update("pl", catalog_of(dict.fromkeys(texts)))
    written = (path := tmp_path / "pl.po").read_text(encoding="utf-8")
    for text, polish in texts.items():
        written = written.replace(f'"{text}"\nmsgstr ""', f'"{text}"\nmsgstr "{polish}"')
    path.write_text(written, encoding="utf-8-sig", newline="\r\n")
    source = ["Kept at 5 % of {a}", "The plan is good.", UNITS]
    translations.update("pl", catalog_of(dict.fromkeys(source)))
    assert faults_of(source, translations.read("pl")) == ["fuzzy", "untranslated"]
    written = path.read_text(encoding="utf-8")
    assert "msgstr[2]" in written
    assert '#, python-brace-format\nmsgid "Kept' in written
    assert "Brak" not in written
