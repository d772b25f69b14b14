"""The buttons that start and cancel slow work, with its progress."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QWidget

from core import Update
from gui.widgets.controls import button, row

_STEPS = 1000


class RunBar(QWidget):
    def __init__(self, verb: str, tip: str, run: Callable[[], None], cancel: Callable[[], None]) -> None:
        super().__init__()
        self.run, self.cancel = (
            button(verb, run, tip),
            button("Cancel", cancel, "Stop, and keep the best so far (Esc)."),
        )
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        font = self.run.font()
        font.setBold(True)
        self.run.setFont(font)
        self.run.setMinimumWidth(90)
        policy = self.bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.bar.setSizePolicy(policy)
        row(self.run, self.cancel, self.bar, parent=self)

    def show_state(self, can_run: bool, busy: bool) -> None:
        self.run.setEnabled(can_run)
        self.cancel.setEnabled(busy)
        self.bar.setVisible(busy)
        if not busy:
            self.bar.setValue(0)

    def show_progress(self, update: Update) -> None:
        self.bar.setValue(int(_STEPS * update.fraction))
