"""A widget for each kind of declared parameter that is a plain value."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsCheckableComboBox, QgsDoubleSpinBox, QgsFileWidget, QgsFilterLineEdit
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QCursor
from qgis.PyQt.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QMenu,
    QRadioButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...core.common.i18n import tr
from ...core.interface import parameters as kinds
from .basic import narrow, tooltip


class ParameterEditor(QWidget):
    """The row in which one parameter is set. `control` is its main widget."""

    changed = pyqtSignal()

    def __init__(self, parameter: kinds.Parameter, control: QWidget) -> None:
        super().__init__()
        self.parameter, self.control = parameter, control
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 0, 0)
        self.row.addWidget(control, 1)
        self.setFocusProxy(control)
        self.setToolTip(tooltip(tr(parameter.help)))
        control.setAccessibleName(tr(parameter.label))

    def value(self) -> Any:
        """What is set, as Processing takes it. None if nothing is."""
        raise NotImplementedError

    def restore(self, stored: Any) -> None:
        """Show a value that `stored` gave, or nothing for None."""
        raise NotImplementedError

    def stored(self) -> Any:
        """What is set, in a form that JSON can keep."""
        return self.value()


class NumberBox(QgsDoubleSpinBox):
    """A spin box that shows 5 as 5, and 0.000125 in full."""

    def __init__(self) -> None:
        super().__init__()
        self.setDecimals(9)
        self.setMinimumWidth(110)

    def textFromValue(self, value: float) -> str:
        text, point = super().textFromValue(value), self.locale().decimalPoint()
        return text.rstrip("0").rstrip(point) if point in text else text


class NumberEditor(ParameterEditor):
    """A spin box, which reads "Not set" if the parameter has no default."""

    def __init__(self, parameter: kinds.Number) -> None:
        super().__init__(parameter, NumberBox())
        box = self.control
        box.setMaximumWidth(150)
        self.row.addStretch()
        if parameter.whole:
            box.setDecimals(0)
        elif parameter.maximum <= 1:
            box.setSingleStep(0.1)
        self._minimum = parameter.minimum
        # One step below the range stands for no value.
        self._cleared = parameter.minimum - 1 if parameter.default is None else parameter.default
        box.setRange(min(parameter.minimum, self._cleared), parameter.maximum)
        box.setClearValue(self._cleared, tr("Not set") if parameter.default is None else "")
        box.valueChanged.connect(self.changed)

    def value(self) -> Any:
        """The number, or None while the box is below its range."""
        number = self.control.value()
        return None if number < self._minimum else self.parameter.checked(number)

    def restore(self, stored: Any) -> None:
        """Show the number; for None, the default or "Not set"."""
        self.control.setValue(self._cleared if stored is None else stored)


class FlagEditor(ParameterEditor):
    """A check box, which carries its own label."""

    def __init__(self, parameter: kinds.Flag) -> None:
        super().__init__(parameter, QCheckBox(tr(parameter.label)))
        self.control.toggled.connect(self.changed)

    def value(self) -> bool:
        """Whether it is ticked."""
        return self.control.isChecked()

    def restore(self, stored: Any) -> None:
        """Tick it or clear it."""
        self.control.setChecked(bool(stored))


class ChoiceEditor(ParameterEditor):
    """A drop-down list of the options, translated."""

    def __init__(self, parameter: kinds.Choice) -> None:
        super().__init__(parameter, narrow(QComboBox()))
        self.control.addItems([tr(option) for option in parameter.options])
        self.control.currentIndexChanged.connect(self.changed)

    def value(self) -> int:
        """The number of the option."""
        return self.control.currentIndex()

    def restore(self, stored: Any) -> None:
        """Choose the option with this number; for None, the first."""
        self.control.setCurrentIndex(stored or 0)


class ButtonsEditor(ParameterEditor):
    """A radio button for each option. `chosen` tells of the user's own clicks, before `changed`."""

    chosen = pyqtSignal()

    def __init__(self, parameter: kinds.Choice) -> None:
        super().__init__(parameter, QWidget())
        column, self._group = QVBoxLayout(self.control), QButtonGroup(self)
        column.setContentsMargins(0, 0, 0, 4)
        column.setSpacing(2)
        for number, option in enumerate(parameter.options):
            radio = QRadioButton(tr(option), self.control)
            self._group.addButton(radio, number)
            column.addWidget(radio)
        self._value = parameter.default
        self._group.button(self._value).setChecked(True)
        self._group.buttonClicked.connect(self._clicked)

    def value(self) -> int:
        """The number of the option."""
        return int(self._value)

    def restore(self, stored: Any) -> None:
        """Choose the option with this number; for None, the first."""
        if (stored or 0) != self._value:
            self._value = stored or 0
            self._group.button(self._value).setChecked(True)
            self.changed.emit()

    def _clicked(self) -> None:
        if self._group.checkedId() != self._value:
            self._value = self._group.checkedId()
            self.chosen.emit()
            self.changed.emit()


class TextEditor(ParameterEditor):
    """A line of text, perhaps with a list to choose from."""

    def __init__(self, parameter: kinds.Parameter) -> None:
        super().__init__(parameter, QgsFilterLineEdit())
        self.control.textChanged.connect(self.changed)
        self._menu = QMenu(self)
        self._menu.setStyleSheet("QMenu { menu-scrollable: 1 }")
        self._menu.triggered.connect(lambda action: self.restore(action.data()))
        self._list = QToolButton(self, text="…", toolTip=tr("Choose from a list"), visible=False)
        self._list.clicked.connect(lambda: self._menu.popup(QCursor.pos()))
        self.row.addWidget(self._list)

    def offer(self, texts: list[str]) -> None:
        """Put these texts on the list. With none, its button goes."""
        self._menu.clear()
        for text in texts:
            self._menu.addAction(text.replace("&", "&&")).setData(text)
        self._list.setVisible(bool(texts))

    def value(self) -> str | None:
        """The text without the spaces around it, or None if that is empty."""
        return self.control.text().strip() or None

    def restore(self, stored: Any) -> None:
        """Show the text; for None, an empty line."""
        self.control.setText(stored or "")


class TicksEditor(ParameterEditor):
    """A list to tick, for a text that has keys with semicolons between."""

    def __init__(self, parameter: kinds.Parameter) -> None:
        super().__init__(parameter, narrow(QgsCheckableComboBox()))
        self._titles: dict[str, str] = {}
        self.control.checkedItemsChanged.connect(self.changed)

    def offer(self, titles: dict[str, str]) -> None:
        """List these titles, by their keys. What is ticked stays so."""
        if titles != self._titles:
            self._titles = titles
            self._fill(self.control.checkedItemsData())

    def value(self) -> str | None:
        """The keys that are ticked, or None."""
        return "; ".join(self.control.checkedItemsData()) or None

    def restore(self, stored: Any) -> None:
        """Tick these keys and no others, even if they are not on offer."""
        self._fill([key.strip() for key in (stored or "").split(";") if key.strip()])
        self.changed.emit()

    def _fill(self, ticked: list[str]) -> None:
        box = self.control
        box.blockSignals(True)
        box.clear()
        for row, key in enumerate(dict.fromkeys([*self._titles, *ticked])):
            box.addItem(self._titles.get(key, key), key)
            state = Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked
            box.setItemCheckState(row, state)
        box.setEditText(box.separator().join(box.checkedItems()))
        box.blockSignals(False)


class FileEditor(ParameterEditor):
    """A path, with a button to browse for it."""

    def __init__(self, parameter: kinds.File) -> None:
        super().__init__(parameter, QgsFileWidget())
        self.control.setFilter(parameter.file_filter)
        self.control.fileChanged.connect(self.changed)

    def value(self) -> str | None:
        """The path, or None if it is empty."""
        return self.control.filePath() or None

    def restore(self, stored: Any) -> None:
        """Show the path; for None, an empty line."""
        self.control.setFilePath(stored or "")
