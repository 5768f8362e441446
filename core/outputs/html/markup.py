"""HTML and SVG elements with their text escaped, and numbers as people read them."""

from __future__ import annotations

import math
from collections.abc import Iterable

from markupsafe import Markup, escape

from ...common.i18n import tr


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """An element with its children and attributes, of which any that is None is left out.

    `class_="a"` gives class="a", and `text_anchor` gives text-anchor.
    """
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(_short(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{listed}>{joined(children)}</{name}>")  # nosec B704


def joined(children: Iterable[object]) -> Markup:
    """The children one after another, escaped unless they are markup, and without None."""
    return Markup("".join(escape(child) for child in children if child is not None))  # nosec B704


def number(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """A number in the user's locale, or a dash for none. `signed` gives a positive one its "+"."""
    if value is None or not math.isfinite(value):
        return "–"
    value = round(value, decimals) + 0.0  # never "-0"
    sign = "+" if signed and value > 0 else ""
    return sign + tr("{value:,.{decimals}f}", value=value, decimals=decimals)


def figure(drawing: Markup, title: str, legend: Iterable[tuple[str, str]] = ()) -> Markup:
    """A drawing under its title. `legend` holds labels with their colours."""
    keys = [
        tag("span", tag("i", style=f"background:{colour}"), label, class_="key")
        for label, colour in legend
    ]
    return tag("figure", tag("figcaption", tag("b", title), *keys), drawing)


def svg(width: float, height: float, title: str, *children: object, kind: str) -> Markup:
    """A drawing that scales to the page. `title` is for screen readers; `kind` is its CSS class."""
    box = f"0 0 {width:.0f} {height:.0f}"
    return tag("svg", *children, viewBox=box, role="img", aria_label=title, class_=kind)


def _short(value: object) -> object:
    """An attribute's value, with a float cut to one decimal."""
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else value
