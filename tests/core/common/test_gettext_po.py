"""The plugin's own reader of .po files, held to Babel's."""

import codecs
import gettext
import io

import pytest
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from care_districts.core.common.gettext_po import parse_po
from care_districts.core.common.i18n import CATALOGUES, languages

POLISH = r"""# A comment with msgid "in it"
#, fuzzy
msgid ""
msgstr ""
"Language: pl\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<12 "
"|| n%100>14) ? 1 : 2);\n"
"X-Generator: Poedit 3.4\n"

#. Not fuzzy, whatever a comment says
#: core/a.py:12
#, python-brace-format
msgid ""
"Wrapped over "
"two lines: {a}"
msgstr ""
"Zawinięte "
  "# w dwóch: {a}"

msgid "\"Quoted\"\tC:\\new\n"
msgstr "„Cytat”\tC:\\nowy\\\n\""
msgid "No empty line above"
msgstr "Bez odstępu"

#, fuzzy, python-brace-format
#| msgid "An older text"
msgid "A guess"
msgstr "Domysł"

msgid "Untranslated"
msgstr ""

msgctxt "a context"
msgid "No empty line above"
msgstr "W kontekście"

#, fuzzy
#~ msgid "Obsolete"
#~ msgstr ""
#~ "Przestarzałe"

msgid "One unit"
msgid_plural "{count} units"
msgstr[0] "Jedna jednostka"
msgstr[1] "{count} "
"jednostki"
msgstr[2] "{count} jednostek"

msgid "One part"
msgid_plural "{count} parts"
msgstr[0] "Jedna część"
msgstr[1] ""
msgstr[2] ""
"""


def assert_read_as_babel_does(data, plain):
    """`plain` is the same catalogue without what Babel cannot read."""
    ours, theirs, expected = parse_po(data), read_po(io.BytesIO(plain), abort_invalid=True), {}
    for message in theirs:
        forms = message.string if message.pluralizable else (message.string,)
        if message.id and all(forms) and not message.fuzzy and not message.context:
            expected[message.id[0] if message.pluralizable else message.id] = forms
    assert ours.forms == expected
    theirs.fuzzy = False
    write_mo(compiled := io.BytesIO(), theirs)
    rule = gettext.GNUTranslations(io.BytesIO(compiled.getvalue())).plural
    assert [ours.form_for(n) for n in range(130)] == [rule(n) for n in range(130)]
    return ours


@pytest.mark.parametrize("start", [b"", codecs.BOM_UTF8])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_all_that_a_translators_tool_may_save(start, line_end):
    data = start + POLISH.replace("\n", line_end).encode()
    catalogue = assert_read_as_babel_does(data, POLISH.encode())
    assert len(catalogue.forms) == 4
    assert [catalogue.form_for(n) for n in (1, 22, 12)] == [0, 1, 2]


def test_another_charset_and_bytes_written_as_escapes():
    text = POLISH.replace("„Cytat”", "Cytat")
    assert_read_as_babel_does(text.replace("UTF-8", "ISO-8859-2").encode("latin2"), text.encode())
    escaped = b"".join(b"\\%o" % byte if byte > 127 else bytes([byte]) for byte in text.encode())
    assert_read_as_babel_does(escaped, text.encode())


@pytest.mark.parametrize("language", languages())
def test_the_catalogues_as_they_are_and_wrapped(language):
    data = (CATALOGUES / f"{language}.po").read_bytes()
    write_po(wrapped := io.BytesIO(), read_po(io.BytesIO(data)), width=30)
    for each in (data, wrapped.getvalue()):
        assert len(assert_read_as_babel_does(each, data).forms) > 1000
