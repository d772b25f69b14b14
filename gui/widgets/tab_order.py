"""The Tab key's order. Qt goes by when a control was made, and forms are made as they are needed."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QMainWindow, QScrollArea, QSplitter, QTabWidget, QWidget


def _in_layout(layout: QLayout) -> Iterator[QWidget]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        if (widget := item.widget()) is not None:
            yield widget
        elif (inner := item.layout()) is not None:
            yield from _in_layout(inner)


def _parts(widget: QWidget) -> list[QWidget | None]:
    if isinstance(widget, QMainWindow):
        return [widget.centralWidget()]
    if isinstance(widget, QTabWidget):
        return [widget.tabBar(), *map(widget.widget, range(widget.count()))]
    if isinstance(widget, QSplitter):
        return [*map(widget.widget, range(widget.count()))]
    if isinstance(widget, QScrollArea):
        return [widget.widget()]
    layout = widget.layout()
    return [] if layout is None else [*_in_layout(layout)]


def controls_in(widget: QWidget) -> list[QWidget]:
    """All that Tab can reach, hidden ones too, in the order of the layout."""
    inner = [control for part in _parts(widget) if part is not None for control in controls_in(part)]
    return inner or [widget] * bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)


def order_tabs(root: QWidget) -> list[QWidget]:
    controls = controls_in(root)
    for first, second in pairwise(controls):
        QWidget.setTabOrder(first, second)
    return controls
