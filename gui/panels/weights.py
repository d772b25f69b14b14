"""The result's weights as a table and a plot, and the pinned results."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QPushButton, QTabWidget, QWidget

from core import Result
from core.display import amplitudes_and_phases, pinned_result
from core.records import Chart, Curve, Table
from core.result_tables import weights_table
from core.wording import quantity, verdict
from gui.document import Document
from gui.plots.chart import ChartPlot
from gui.widgets.controls import button, column, row, stacked
from gui.widgets.sheet import Index, Sheet, SheetModel, TableModel

_WEIGHT_TITLES = {
    "name": "Name",
    "phase_code": "Code",
    "attenuator_code": "Atten.",
    "amplitude": "Amp.",
    "amplitude_db": "dB",
    "phase_deg": "Phase°",
    "real": "Real",
    "imag": "Imag.",
    "command_amplitude": "Cmd.",
    "command_phase_deg": "Cmd.°",
}
_TIPS = {
    "phase_code": "The phase shifter's step. Code 0 is 0°.",
    "attenuator_code": "The attenuator's step. Code 0 is the strongest.",
    "amplitude": "At the port, linear.",
    "amplitude_db": "Against the largest.",
    "command_amplitude": "What to command, so that the calibrated channel gives this weight.",
    "command_phase_deg": "The phase to command.",
}
_DECIMALS = {"Amp.": 4, "dB": 2, "Phase°": 2, "Real": 4, "Imag.": 4, "Cmd.": 4, "Cmd.°": 2}


class WeightsModel(TableModel):
    def text(self, row: int, column: int) -> str:
        digits = _DECIMALS.get(self.titles[column])
        return super().text(row, column) if digits is None else quantity(self.value(row, column), "", digits)


class PinsModel(SheetModel):
    """The pinned results' figures. Only a label can be edited."""

    editable = True

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._pins: object = None
        self._cells: list[list[Any]] = []

    def refresh(self) -> None:
        if (pins := self._document.state.pins) is self._pins:
            return
        results = [pinned_result(pin) for pin in pins]
        figures = {figure.key: figure for result in results for figure in result.figures}
        self._pins = pins
        self._cells = [
            [pin.label, verdict(result).partition(":")[0], *map(result.metrics.get, figures)]
            for pin, result in zip(pins, results, strict=True)
        ]
        titles = (f"{each.title} ({each.unit})" if each.unit else each.title for each in figures.values())
        self.reshape(["Label", "Verdict", *titles], len(pins))

    def value(self, row: int, column: int) -> Any:
        return self._cells[row][column]

    def typed(self, row: int, column: int) -> str:
        return self.text(row, column)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) & ~Qt.ItemFlag.ItemIsEditable if index.column() else super().flags(index)

    def write(self, row: int, column: int, cells: Sequence[Sequence[str]]) -> None:
        labels = {place: line[0] for place, line in enumerate(cells, row) if column == 0}
        pins = self._document.state.pins
        renamed = (pin.model_copy(update={"label": labels.get(place, pin.label)}) for place, pin in enumerate(pins))
        self._document.amend(pins=tuple(renamed))

    def remove(self, rows: set[int]) -> None:
        self._document.amend(pins=tuple(pin for row, pin in enumerate(self._document.state.pins) if row not in rows))


class WeightsPanel(QWidget):
    def __init__(self, document: Document, buttons: Sequence[QPushButton]) -> None:
        super().__init__()
        self._document = document
        self._result: Result | None = None
        self._weights, self._pins = WeightsModel(), PinsModel(document)
        self.sheet, self.pins = Sheet(self._weights, "Weights"), Sheet(self._pins, "Pinned results", fit=False)
        self.pins.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.amplitudes, self.phases = ChartPlot("Amplitudes"), ChartPlot("Phases")
        self.tabs = QTabWidget(documentMode=True)
        plots = QWidget()
        row(self.amplitudes, self.phases, parent=plots).setSpacing(0)
        self._restore = button("Back to its design", self._restore_pin, "Put the picked pin's design in the form.")
        self._remove = button("Unpin", self.pins.remove_rows)
        self.tabs.addTab(self.sheet, "Weights")
        self.tabs.addTab(plots, "Weights plot")
        self.tabs.addTab(stacked(self.pins, row(None, self._restore, self._remove)), "Pinned")
        self.tabs.setAccessibleName("Weights and pinned results")
        column(self.tabs, row(*buttons, margin=2), parent=self).setSpacing(0)
        self.tabs.currentChanged.connect(lambda _: self.show_result(self._result))
        document.changed.connect(self._show_pins)

    def show_result(self, result: Result | None) -> None:
        self._result = result
        self._show_pins()
        if self.tabs.currentIndex() == 0:
            columns = weights_table(result).columns if result else {}
            self._weights.tips = [_TIPS.get(key, "") for key in _WEIGHT_TITLES if key in columns]
            self._weights.show(
                Table("", {title: columns[key] for key, title in _WEIGHT_TITLES.items() if key in columns})
            )
        elif self.tabs.currentIndex() == 1:
            self._plot(result)

    def _show_pins(self) -> None:
        pins = self._document.state.pins
        if (title := f"Pinned ({len(pins)})" if pins else "Pinned") != self.tabs.tabText(2):
            self.tabs.setTabText(2, title)
        if self.tabs.currentIndex() == 2:
            self._pins.refresh()
            self._restore.setEnabled(bool(pins))
            self._remove.setEnabled(bool(pins))

    def _plot(self, result: Result | None) -> None:
        amplitudes, phases = amplitudes_and_phases(result.weights) if result else (np.zeros(0), np.zeros(0))
        number = np.arange(1.0, len(phases) + 1)
        self.amplitudes.show_chart(
            Chart("", "Element", "Amplitude", (Curve("", number, amplitudes, "dots"),), (), (0, 1.08))
        )
        curve = Curve("", number, phases, "dots", colour=1)
        self.phases.show_chart(Chart("", "Element", "Phase (°)", (curve,), (), (-195, 195)))

    def _restore_pin(self) -> None:
        pins = self._document.state.pins
        self._document.replace_design(dict(pins[(self.pins.picked()[0] or [-1])[0]].design))
