"""The settings of one task: an editor for each declared parameter."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.interface import parameters as kinds
from .editors import (
    ButtonsEditor,
    ChoiceEditor,
    FileEditor,
    FlagEditor,
    NumberEditor,
    ParameterEditor,
    TextEditor,
)
from .layer_editors import FieldEditor, FieldsEditor, LayerEditor
from .matrix_editor import MatrixEditor

_EDITORS: dict[type, Any] = {
    kinds.Layer: LayerEditor,
    kinds.Field: lambda field: (FieldsEditor if field.multiple else FieldEditor)(field),
    kinds.Number: NumberEditor,
    kinds.Flag: FlagEditor,
    kinds.Choice: lambda choice: (ButtonsEditor if choice.as_buttons else ChoiceEditor)(choice),
    kinds.File: FileEditor,
    kinds.Matrix: MatrixEditor,
}
# As messages name settings: (SPEED), (VALUE_FORWARD, VALUE_BOTH) or, with an option, (GOAL 1).
_NAMES = re.compile(r"(?<=\()[A-Z_]+(?: \d+)?(?:, [A-Z_]+(?: \d+)?)*(?=\))")


class Form(QObject):
    """An editor for each input, for pages to lay out. `form[name]` is a parameter's value.

    Of two parameters with one name, the first is shown and serves both. `special` has the kind of
    editor for those, by name, that do not get the usual one.
    """

    changed = pyqtSignal()
    restored = pyqtSignal()  # all was set at once, so nothing is left to guess

    def __init__(
        self,
        parameters: Iterable[kinds.Parameter],
        parent: QObject | None,
        special: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(parent)
        self.editors: dict[str, Any] = {}
        self.captions: dict[str, str] = {}  # where a page has more to say than the label
        self._placed: set[str] = set()
        for parameter in parameters:
            if parameter.name not in self.editors and not isinstance(parameter, kinds.Output):
                usual = _EDITORS.get(type(parameter), TextEditor)
                editor = (special or {}).get(parameter.name, usual)(parameter)
                editor.restore(parameter.default)
                editor.changed.connect(self.changed)
                self.editors[parameter.name] = editor
        for editor in self.editors.values():
            if isinstance(editor.parameter, kinds.Field):
                self.editors[editor.parameter.layer].layer_changed.connect(editor.set_layer)

    def __getitem__(self, name: str) -> Any:
        return self.editors[name].value()

    def layer(self, name: str) -> QgsVectorLayer | None:
        """The layer that is chosen for a parameter, if any."""
        return self.editors[name].layer()

    def set(self, **stored: Any) -> None:
        """Restore some parameters, and leave the others."""
        for name, value in stored.items():
            self.editors[name].restore(value)

    def offer_fields(self, layer: str, names: list[str]) -> None:
        """List these, if there are any, in the boxes for one field of a layer."""
        for editor in self.editors.values():
            if names and isinstance(editor, FieldEditor) and editor.of_layer == layer:
                editor.offer(names)

    def take(self, names: Iterable[str]) -> list[ParameterEditor]:
        """Hand out the editors of those parameters that no page has shown yet."""
        free = [n for n in dict.fromkeys(names) if n in self.editors and n not in self._placed]
        self._placed.update(free)
        return [self.editors[name] for name in free]

    def in_own_words(self, message: str) -> str:
        """The message, with the captions of the boxes in place of parameters' names in brackets."""
        return _NAMES.sub(
            lambda names: ", ".join(map(self._caption, names[0].split(", "))), message
        )

    def values(self) -> dict[str, Any]:
        """Every parameter's value, as Processing takes it."""
        return {name: editor.value() for name, editor in self.editors.items()}

    def stored(self) -> dict[str, Any]:
        """Every parameter's value, in a form that JSON can keep and `restore` takes back."""
        return {name: editor.stored() for name, editor in self.editors.items()}

    def restore(self, stored: dict[str, Any]) -> list[str]:
        """Set everything, to its default if it is not stored. Gives what could not be found.

        Raises `InputError`, with nothing changed, if a value is not of its parameter's kind.
        """
        wanted = {
            name: _checked(editor.parameter, stored.get(name))
            for name, editor in self.editors.items()
        }
        lost = []
        # Layers go first and then fields, since choosing one makes the pages guess at the rest.
        turns = {LayerEditor: 0, FieldEditor: 1}
        for name in sorted(wanted, key=lambda n: turns.get(type(self.editors[n]), 2)):
            editor, value = self.editors[name], wanted[name]
            editor.restore(value)
            if value and editor.value() is None:
                lost.append(value["name"] if isinstance(value, dict) else str(value))
        self.restored.emit()
        return lost

    def _caption(self, mention: str) -> str:
        name, _, option = mention.partition(" ")
        if name not in self.editors:
            return mention
        editor = self.editors[name]
        caption = self.captions.get(name) or tr(editor.parameter.label)
        if option and isinstance(editor, ChoiceEditor):
            option = editor.control.itemText(int(option))
        return f"{caption} ▸ {option}" if option else caption


def _checked(parameter: kinds.Parameter, value: Any) -> Any:
    if value is None:
        return parameter.default
    try:
        if not isinstance(parameter, kinds.Layer):
            return parameter.checked(value)
        return {key: value[key] + "" for key in ("id", "name", "source")}
    except (TypeError, KeyError):
        raise InputError(
            tr("The stored value of {name} is damaged.", name=parameter.name)
        ) from None
