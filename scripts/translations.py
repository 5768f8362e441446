"""Keep the catalogues in resources/translations in step with the source.

    translations.py update            add new texts, untranslated, and drop those that are gone
    translations.py next fr [COUNT]   print the next untranslated texts, as "KEY text"
    translations.py fill fr           read lines of "KEY translation" from standard input
    translations.py check [fr]        list what is untranslated, stale or malformed

To translate, repeat `next` and `fill` until `next` prints nothing. A key depends on its English
text alone, so the source may change meanwhile, and filling a key again corrects it. A line break
is written \\n, and lines that start with # are passed over. Keep each {placeholder} exactly, with
its format, and keep the names of parameters, fields and commands. `fill` stores the good lines
and names the others. To add a language, create its file with {} in it.
"""

from __future__ import annotations

import ast
import hashlib
import json
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import fields
from string import Formatter

from care_districts.core.common.about import ROOT
from care_districts.core.common.i18n import CATALOGUES, languages
from care_districts.core.interface import ALGORITHMS, JOBS, parameters
from care_districts.core.interface.rates import PUBLISHED

_SHOWN = ("title", "label", "help", "options", "headers", "file_filter")
_DECLARATIONS = {
    name: [field.name for field in fields(kind)]
    for name, kind in vars(parameters).items()
    if hasattr(kind, "__dataclass_fields__")
}


def texts() -> dict[str, str]:
    """Every text that needs translating, with the file that it first stands in."""
    found: dict[str, str] = {}
    for path in [
        ROOT / "plugin.py",
        *sorted([*ROOT.glob("core/**/*.py"), *ROOT.glob("ui/**/*.py")]),
    ]:
        calls = (n for n in ast.walk(ast.parse(path.read_bytes())) if isinstance(n, ast.Call))
        for call in sorted(calls, key=lambda call: call.lineno):
            for text in _literals(call):
                found.setdefault(text, path.relative_to(ROOT).as_posix())
    for text in _declared():
        found.setdefault(text, "core/interface")
    return {text: place for text, place in found.items() if _has_words(text)}


def _literals(call: ast.Call) -> Iterator[str]:
    """Of `tr` or of a declaration. Dialogs have their own, which only QGIS could import."""
    name = ast.unparse(call.func).rpartition(".")[2]
    if name == "tr":
        shown = call.args[:1]
    elif name in _DECLARATIONS or name == "replace":
        given = dict(zip(_DECLARATIONS.get(name, ()), call.args, strict=False))
        given |= {keyword.arg or "": keyword.value for keyword in call.keywords}
        is_hidden = "public" in given and not ast.literal_eval(given["public"])
        shown = [] if is_hidden else [given[field] for field in _SHOWN if field in given]
    else:
        return
    for node in shown:
        for each in node.elts if isinstance(node, ast.Tuple) else [node]:
            if isinstance(each, ast.Constant) and isinstance(each.value, str):
                yield each.value


def _declared() -> Iterator[str]:
    """The declarations as they are once built, for texts that are not literals in them."""
    members = [each for job in JOBS.values() for each in (*job.parameters, *job.returned)]
    for declaration in (*ALGORITHMS.values(), *members):
        for field in _SHOWN:
            value = getattr(declaration, field, ())
            yield from [value] if isinstance(value, str) else value
    for rates in PUBLISHED:
        yield from (rates.title, rates.source, *rates.people)


def _has_words(text: str) -> bool:
    return any(letter.isalpha() for piece in Formatter().parse(text) for letter in piece[0])


def fault(text: str, translation: str) -> str | None:
    """Why a translation cannot stand for a text."""
    if not translation.strip():
        return "untranslated"
    try:
        if _placeholders(text) != _placeholders(translation):
            return "other placeholders"
    except ValueError:
        return "unmatched braces"
    if sorted(re.findall(r"\*\.\w+", text)) != sorted(re.findall(r"\*\.\w+", translation)):
        return "other file patterns"
    return None


def _placeholders(text: str) -> set[tuple[str | None, ...]]:
    return {piece[1:] for piece in Formatter().parse(text) if piece[1] is not None}


def faults(source: Iterable[str], translated: dict[str, str]) -> list[str]:
    found = {text: fault(text, translated.get(text, "")) for text in source}
    found |= dict.fromkeys(translated.keys() - found.keys(), "stale")
    return [f"{why}: {_line(text)}" for text, why in found.items() if why]


def read(language: str) -> dict[str, str]:
    return json.loads((CATALOGUES / f"{language}.json").read_text(encoding="utf-8"))


def _write(language: str, source: Iterable[str], translated: dict[str, str]) -> None:
    entries = {text: translated.get(text, "") for text in sorted(source)}
    content = json.dumps(entries, ensure_ascii=False, indent=0) + "\n"
    (CATALOGUES / f"{language}.json").write_text(content, encoding="utf-8")
    print(f"{language}: {sum(not each for each in entries.values())} of {len(entries)} to do")


def _key(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:7]


def _line(text: str) -> str:
    return f"{_key(text)} {text}".replace("\n", "\\n")


def _print_next(language: str, source: dict[str, str], count: int) -> None:
    translated, place = read(language), None
    for text in [text for text in source if fault(text, translated.get(text, ""))][:count]:
        if place != source[text]:
            print("#", place := source[text])
        print(_line(text))


def _fill(language: str, source: dict[str, str], lines: Iterable[str]) -> list[str]:
    by_key, translated, refused = {_key(text): text for text in source}, read(language), []
    for line in filter(None, map(str.strip, lines)):
        key, _, translation = line.replace("\\n", "\n").partition(" ")
        if key.startswith("#"):
            continue
        if why := fault(by_key[key], translation) if key in by_key else "no such key":
            refused.append(f"{why}: {line}")
        else:
            translated[by_key[key]] = translation
    _write(language, source, translated)
    return refused


def main() -> None:
    source, wrong = texts(), []
    match sys.argv[1:]:
        case ["update"]:
            for language in languages():
                _write(language, source, read(language))
        case ["next", language, *count]:
            _print_next(language, source, int(count[0]) if count else 200)
        case ["fill", language]:
            wrong = _fill(language, source, sys.stdin)
        case ["check", *chosen]:
            for language in chosen or languages():
                wrong += [f"{language}: {each}" for each in faults(source, read(language))]
        case _:
            sys.exit(__doc__)
    sys.exit("\n".join(wrong) or None)


if __name__ == "__main__":
    main()
