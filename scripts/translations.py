"""Keep the gettext catalogues in resources/translations in step with the source.

    translations.py update [LANGUAGE...]   add new texts, and drop those that are gone
    translations.py check [LANGUAGE...]    list what is untranslated, fuzzy, stale or malformed

Translate between the two, in Poedit or any text editor. A text that resembles an earlier one gets
its translation, flagged `fuzzy`: correct it, and remove the flag. Keep each {placeholder} exactly,
with its format, and keep the names of parameters, fields and commands. Of plural forms, all but
the last may leave out {count}. To add a language, give `update` its code.
"""

from __future__ import annotations

import ast
import codecs
import re
import sys
from collections.abc import Iterator
from dataclasses import fields
from string import Formatter

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po, write_po

from care_districts.core.common.about import ROOT, VERSION
from care_districts.core.common.i18n import CATALOGUES, languages
from care_districts.core.interface import ALGORITHMS, JOBS, parameters
from care_districts.core.interface.rates import PUBLISHED

Text = str | tuple[str, str]  # English: one text, or a singular with its plural

_SHOWN = ("title", "label", "help", "options", "headers", "file_filter")
_DECLARATIONS = {
    name: [field.name for field in fields(kind)]
    for name, kind in vars(parameters).items()
    if hasattr(kind, "__dataclass_fields__")
}


def template() -> Catalog:
    """Every text that needs translating, as a catalogue with no translations."""
    found = set[Text](_declared())
    for path in [ROOT / "plugin.py", *ROOT.glob("core/**/*.py"), *ROOT.glob("ui/**/*.py")]:
        found.update(texts_in(path.read_bytes()))
    catalog = Catalog()
    plurals: dict[str, str] = {}
    for text in filter(_has_words, found):
        if isinstance(text, tuple) and plurals.setdefault(*text) != text[1]:
            sys.exit(f"gettext allows one plural for a text, but there are two for: {text[0]}")
        catalog.add(text)
    return catalog


def texts_in(source: bytes | str) -> Iterator[Text]:
    """The literals that a module gives to `tr`, to `trn` or to a declaration."""
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        name = ast.unparse(call.func).rpartition(".")[2]
        if name == "tr":
            yield from _literals(call.args[:1])
        elif name == "trn":
            singular, plural = _literals(call.args[:2])
            yield singular, plural
        elif name in _DECLARATIONS or name == "replace":
            # Dialogs have declarations of their own, which only QGIS could import.
            given = dict(zip(_DECLARATIONS.get(name, ()), call.args, strict=False))
            given |= {keyword.arg or "": keyword.value for keyword in call.keywords}
            if "public" not in given or ast.literal_eval(given["public"]):
                yield from _literals([given[field] for field in _SHOWN if field in given])


def _literals(nodes: list[ast.expr]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Tuple):
            yield from _literals(node.elts)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def _declared() -> Iterator[str]:
    """The texts of the declarations once they are built, as some are not literals in them."""
    members = [each for job in JOBS.values() for each in (*job.parameters, *job.returned)]
    for declaration in (*ALGORITHMS.values(), *members):
        for field in _SHOWN:
            value = getattr(declaration, field, ())
            yield from [value] if isinstance(value, str) else value
    for rates in PUBLISHED:
        yield from (rates.title, rates.source, *rates.people)


def _has_words(text: Text) -> bool:
    pieces = Formatter().parse("".join(text))
    return any(letter.isalpha() for words, *_ in pieces for letter in words)


def read(language: str) -> Catalog:
    """A language's catalogue; an empty one, with its plural rule, if it has no file yet."""
    if language not in languages():
        return Catalog(language, project="Care Districts", version=VERSION, fuzzy=False)
    data = (CATALOGUES / f"{language}.po").read_bytes().removeprefix(codecs.BOM_UTF8)
    return read_po(data.splitlines(), abort_invalid=True)


def update(language: str, source: Catalog) -> None:
    """Rewrite a language's file for the texts of `source`: sorted and unwrapped, to diff well."""
    catalog = read(language)
    catalog.update(source, update_creation_date=False)
    for message in catalog:
        message.flags.discard("python-format")  # Babel takes the "% o" of "5 % of" for a format
    with (CATALOGUES / f"{language}.po").open("wb") as file:
        write_po(file, catalog, width=0, sort_output=True, no_location=True, ignore_obsolete=True)


def faults(source: Catalog, catalog: Catalog) -> list[str]:
    """What keeps a catalogue from translating the texts of `source`, a line for each text."""
    found = [(_fault(each, catalog.get(each.id)), each.id) for each in source if each.id]
    found += [("stale", each.id) for each in catalog if each.id and each.id not in source]
    return [f"{why}: {text!r}" for why, text in found if why]


def _fault(wanted: Message, message: Message | None) -> str | None:
    if message is None or not all(form.strip() for form in _forms(message.string)):
        return "untranslated"
    if message.id != wanted.id:
        return "another plural"
    if message.fuzzy:
        return "fuzzy"
    english, forms = _forms(wanted.id), _forms(message.string)
    singular, plural = _placeholders(english[0]), _placeholders(english[-1])
    uncounted = {each for each in plural if each[0] != "count"}
    try:
        *first, last = map(_placeholders, forms)
    except ValueError:
        return "unmatched braces"
    if last != plural or any(each not in (singular, plural, uncounted) for each in first):
        return "other placeholders"
    if any(_file_patterns(form) != _file_patterns(english[-1]) for form in forms):
        return "other file patterns"
    return None


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(text) if isinstance(text, tuple | list) else [text or ""]


def _placeholders(text: str) -> set[tuple[str | None, ...]]:
    """The name, format and conversion of each."""
    return {piece[1:] for piece in Formatter().parse(text) if piece[1] is not None}


def _file_patterns(text: str) -> list[str]:
    return sorted(re.findall(r"\*\.\w+", text))


def main() -> None:
    """Run the command in `sys.argv`."""
    match sys.argv[1:]:
        case ["update", *chosen]:
            source = template()
            for language in chosen or languages():
                update(language, source)
        case ["check", *chosen]:
            source = template()
            wrong = [
                f"{x}: {why}" for x in chosen or languages() for why in faults(source, read(x))
            ]
            sys.exit("\n".join(wrong) or None)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
