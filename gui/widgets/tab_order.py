"""The Tab key's order. Qt puts a control that is made later at the end, and forms are made as they are needed."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget


def controls_in(widget: QWidget) -> list[QWidget]:
    """All that Tab can reach, hidden ones too, in the order that they were laid out in.

    This walks the children. PySide's wrappers of a layout's items outlive them, and then corrupt the heap.
    """
    if isinstance(widget, QTabWidget):
        parts = [widget.tabBar(), *filter(None, map(widget.widget, range(widget.count())))]
    elif isinstance(widget, QSplitter):
        parts = [*filter(None, map(widget.widget, range(widget.count())))]
    elif widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
        return [widget]
    else:
        parts = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    return [control for part in parts if not part.isWindow() for control in controls_in(part)]


def order_tabs(window: QWidget) -> None:
    for tabs in window.findChildren(QTabWidget):  # left in the chain, it would send the focus back to its bar
        tabs.setFocusProxy(None)  # type: ignore[arg-type]
        tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    for first, second in pairwise(controls_in(window)):
        QWidget.setTabOrder(first, second)
