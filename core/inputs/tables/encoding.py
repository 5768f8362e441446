"""The text in a file's bytes, whatever its encoding."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress

from charset_normalizer import from_bytes

from ...common.errors import InputError
from ...common.i18n import tr

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel writes as "CSV" in the West, then as "CSV (Macintosh)" and "CSV (MS-DOS)".
_LATIN_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874")
_EAST_ASIAN_PAGES = ("cp932", "gbk", "cp949", "cp950")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # how "surrogateescape" keeps what is not UTF-8
_SAMPLE_BYTES, _SAMPLE_WORDS = 200_000, 500  # from which a code page is chosen
_UTF16_SAMPLE_BYTES = 2000
# A Latin page is taken if its `_latin_share` reaches this. One that is earlier in `_LATIN_PAGES`,
# and so more common, wins if it comes within the margin of the best.
_LEAST_LATIN_SHARE, _LATIN_MARGIN = 0.8, 0.1


def decoded(
    data: bytes, name: str, encoding: str | None, expected: Collection[str]
) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed.

    A byte-order mark overrules the `encoding` that is given. `expected` are words that the text
    is likely to hold, and `name` is what messages call the file.
    """
    if encoding := _marked(data) or encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), None
        except (LookupError, UnicodeError) as error:
            raise InputError(
                tr(
                    "{table} cannot be read as {encoding}. Save it as 'CSV UTF-8', or name its "
                    "true encoding, such as cp1252.",
                    table=name,
                    encoding=encoding,
                )
            ) from error
    text = data.decode("utf-8-sig", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if strays == 0:
        return text, None
    accented = len(text) - len(text.encode("ascii", "ignore")) - strays
    if accented > 2 * strays or data.startswith(codecs.BOM_UTF8):  # UTF-8, with text pasted in
        return _STRAY_BYTE.sub(_as_western, text), None
    page = _code_page(data, expected)
    return data.decode(page, "replace"), page


def _marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or the zero bytes of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_UTF16_SAMPLE_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _code_page(data: bytes, expected: Collection[str]) -> str:
    """The page that spells the most expected words, or else the most believable text."""
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    texts = {}
    for page in (*_LATIN_PAGES, *_OTHER_PAGES, *_EAST_ASIAN_PAGES):
        with suppress(UnicodeError):
            texts[page] = codecs.getincrementaldecoder(page)().decode(sample)
    words = [word.casefold() for word in expected if not word.isascii()][:_SAMPLE_WORDS]
    found = {page: sum(map(text.casefold().__contains__, words)) for page, text in texts.items()}
    pages = [page for page in texts if found[page] == max(found.values())]
    latin = {page: _latin_share(texts[page]) for page in pages if page in _LATIN_PAGES}
    if (best := max(latin.values(), default=0)) >= _LEAST_LATIN_SHARE:
        return next(page for page, share in latin.items() if share >= best - _LATIN_MARGIN)
    guess = from_bytes(sample, cp_isolation=pages).best()
    return guess.encoding if guess else pages[0]


def _latin_share(text: str) -> float:
    """The share of the characters beyond ASCII that stand where a Latin script would have them."""

    def believable(before: str, letter: str, after: str) -> bool:
        if letter in "’‘“”«»–—°²€©º\N{NO-BREAK SPACE}":
            return letter in "’–" or not (before.isalpha() and after.isalpha())
        crowded = not before.isascii() and not after.isascii()
        misplaced = letter.isupper() and before.islower()
        return unicodedata.name(letter, "").startswith("LATIN") and not crowded and not misplaced

    around = zip(" " + text, text, text[1:] + " ", strict=False)
    verdicts = [believable(*three) for three in around if not three[1].isascii()]
    return sum(verdicts) / max(len(verdicts), 1)
