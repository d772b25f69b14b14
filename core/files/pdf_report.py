"""A result on one A4 page: request, verdict, pattern and weights. reportlab is imported only when one is made."""

import io
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.describe import describe
from core.design import method_of, problem_of
from core.methods.handles import Limit, Marker
from core.model import Model
from core.numeric import Real
from core.patterns.thinning import thinned
from core.result import Result
from core.result_tables import cut_table, weights_table
from core.version import VERSION
from core.wording import check_texts, field_text, figure_text, quantity, remarks, verdict

_WIDTH, _HEIGHT, _MARGIN, _LINE = 595.0, 842.0, 40.0, 10.0  # points
_BLUE, _GREEN, _RED, _GREY, _GRID, _BLACK = "#0072b2", "#00875f", "#c94f00", "#666666", "#dddddd", "#000000"
_MOST_REQUEST_LINES, _MOST_CHECKS, _MOST_FIGURES, _MOST_REMARKS, _WEIGHT_BLOCKS = 14, 8, 14, 6, 4


class _Page:
    """A canvas with y running down from the top. All text is drawn as it is; none is parsed as markup."""

    def __init__(self, out: io.BytesIO) -> None:
        from reportlab.pdfgen.canvas import Canvas

        self.canvas, self.y = Canvas(out, (_WIDTH, _HEIGHT), invariant=True), _MARGIN

    def text(
        self, x: float, y: float, text: str, width: float = 515, size: float = 8, ink: str = _BLACK, style: str = ""
    ) -> None:
        """`style` holds b for bold, and r or c to put the text's right end or its centre at x."""
        font, shown = "Helvetica-Bold" if "b" in style else "Helvetica", _printable(text[:400])
        while self.canvas.stringWidth(shown, font, size) > width:
            shown = shown[:-2] + "…"
        shift = self.canvas.stringWidth(shown, font, size) * (1 if "r" in style else 0.5 if "c" in style else 0)
        self.canvas.setFont(font, size)
        self.canvas.setFillColor(ink)
        self.canvas.drawString(x - shift, _HEIGHT - y, shown)

    def line(self, x: Sequence[float] | Real, y: Sequence[float] | Real, ink: str, width: float = 0.5) -> None:
        """NaN breaks the line."""
        path, drawing = self.canvas.beginPath(), False
        for point in np.column_stack([x, _HEIGHT - np.asarray(y)]).tolist():
            if known := bool(np.isfinite(point).all()):
                (path.lineTo if drawing else path.moveTo)(*point)
            drawing = known
        self.canvas.setStrokeColor(ink)
        self.canvas.setLineWidth(width)
        self.canvas.setLineJoin(1)
        self.canvas.drawPath(path)

    def heading(self, text: str) -> None:
        self.y += 16
        self.text(_MARGIN, self.y, text, size=10, style="b")
        self.line([_MARGIN, _WIDTH - _MARGIN], [self.y + 3] * 2, _GRID)
        self.y += 4

    def lines(self, texts: Sequence[str], most: int, columns: int = 1, ink: str = _BLACK) -> None:
        shown = (
            [*texts[: most - 1], f"and {len(texts) - most + 1} more; see result.json"] if len(texts) > most else texts
        )
        rows, width = -(-len(shown) // columns), (_WIDTH - 2 * _MARGIN) / columns
        for place, text in enumerate(shown):
            self.text(_MARGIN + width * (place // rows), self.y + _LINE * (1 + place % rows), text, width - 6, ink=ink)
        self.y += _LINE * rows


def _printable(text: str) -> str:
    """The standard PDF fonts hold Latin and Greek letters and the common signs, but no subscripts."""
    return unicodedata.normalize("NFKC", " ".join(text.split())).replace("\u03bc", "\u00b5")


def _settings_lines(group: Model, prefix: str = "") -> Iterator[str]:
    for field in describe(type(group)):
        value, title = getattr(group, field.name), prefix + field.title
        rare = field.hint.advanced or field.hint.planar
        if (
            value in (None, ())
            or field.hint.hidden
            or not field.hint.applies(dict(group))
            or (rare and value == field.default)
        ):
            continue
        if isinstance(value, Model):
            yield from _settings_lines(value, f"{title}: ")
        elif isinstance(value, tuple) and isinstance(value[0], Model):
            yield from (f"{title} {n}: {', '.join(_settings_lines(row))}" for n, row in enumerate(value, 1))
        else:
            text = ("no", "yes")[value] if field.type is bool else field.choices.get(value) or field_text(value)
            yield f"{title} {text} {field.hint.unit}".replace(" °", "°").strip()


def _request(page: _Page, result: Result) -> None:
    design, array = result.design, result.design.array
    frequency = f" at {field_text(array.frequency_hz, 'Hz')}" if array.frequency_hz else ""
    element = getattr(array.element, "label", ", ".join([array.element.kind, *_settings_lines(array.element)]))
    lines = [f"{array.count:,} elements{frequency}; {element}", f"Method: {method_of(design).title}"]
    lines += [*_settings_lines(design.hardware), *["Calibrated"] * bool(design.hardware.calibration)]
    page.heading("Request")
    page.lines([*lines, *_settings_lines(design.method)], _MOST_REQUEST_LINES, 2)


def _verdict(page: _Page, result: Result) -> None:
    page.heading("Verdict")
    page.y += 14
    page.text(_MARGIN, page.y, verdict(result), size=11, ink=_GREEN if result.met else _RED, style="b")
    checks = sorted(result.checks, key=lambda check: check.met)
    page.y += 2
    page.lines(
        ["{}: asked {}, reached {}, {}".format(check.name, *check_texts(check)) for check in checks], _MOST_CHECKS
    )
    page.y += 4
    page.lines([f"{figure.title}: {figure_text(figure)}" for figure in result.figures], _MOST_FIGURES, 2)
    page.y += 4
    page.lines([part for line in remarks(result) for part in textwrap.wrap(line, 135)], _MOST_REMARKS, ink=_GREY)


def _pattern(page: _Page, result: Result) -> None:
    cut: Any = cut_table(result).columns
    phi, handles = cut["phi_deg"][0], method_of(result.design).handles(problem_of(result.design))
    asked = [getattr(handle, "level_db", None) or 0 for handle in handles]
    top = 10 * int(np.ceil(np.nanmax(cut["level_db"], initial=0) / 10 + 0.05))
    floor = int(min(-60, 10 * np.floor(min(asked, default=0) / 10) - 10))
    page.heading(f"Pattern in the cut at φ = {phi:g}°: level (dB) against θ")
    left, right, upper, lower = _MARGIN + 22, _WIDTH - _MARGIN, page.y + 8, page.y + 218

    def draw(theta: Any, level: Any, ink: str, width: float = 0.5) -> None:
        x = np.interp(theta, [-90, 90], [left, right])
        page.line(x, np.interp(level, [floor, top], [lower, upper]), ink, width)

    for angle in range(-90, 91, 15):
        draw([angle, angle], [floor, top], _GRID)
        page.text(float(np.interp(angle, [-90, 90], [left, right])), lower + 10, quantity(angle, "°", 0), style="c")
    for level in range(top, floor - 1, -10 * (1 + (top - floor) // 130)):
        draw([-90, 90], [level, level], _GRID)
        page.text(
            left - 4, float(np.interp(level, [floor, top], [lower, upper])) + 3, quantity(level, "", 0), style="r"
        )
    for handle in handles:
        if isinstance(handle, Limit):
            draw([handle.from_deg, handle.to_deg], [handle.level_db] * 2, _GREEN if handle.role == "floor" else _RED, 1)
        elif isinstance(handle, Marker) and (theta := handle.angle_in(phi)) is not None and abs(theta) <= 90:
            ink = {"beam": _GREEN, "edge": _GREEN, "path": _GREY}.get(handle.role, _RED)
            draw([theta, theta], [floor, top if handle.level_db is None else handle.level_db], ink)
    draw(*thinned(cut["theta_deg"], cut["level_db"], -90, 90, 1500), _BLUE, 0.8)
    page.y = lower + 10


def _weights(page: _Page, result: Result) -> None:
    table, count = weights_table(result).columns, len(result.weights)
    known = {"element": ("n", 0), "amplitude": ("amplitude", 4), "phase_deg": ("phase °", 2)}
    known |= {"phase_code": ("code", 0), "attenuator_code": ("att.", 0)}
    columns = [(title, digits, table[key]) for key, (title, digits) in known.items() if key in table]
    blocks = _WEIGHT_BLOCKS - (len(columns) > 4)
    rows = min(int((_HEIGHT - _MARGIN - page.y - 34) / 8.5), -(-count // blocks))
    shown = min(count, rows * blocks)
    rest = f": the first {shown} of {count:,}; all are in weights.csv" if shown < count else ""
    page.heading(f"Weights, as fed to the ports{rest}")
    width = (_WIDTH - 2 * _MARGIN) / blocks
    for index in range(shown):
        block, place = divmod(index, rows)
        for number, (title, digits, values) in enumerate(columns):
            x = _MARGIN + block * width + 16 + number * (width - 28) / (len(columns) - 1)
            if place == 0:
                page.text(x, page.y + 10, title, size=7, ink=_GREY, style="r")
            page.text(x, page.y + 19 + 8.5 * place, quantity(float(values[index]), "", digits), size=7, style="r")


def report_pdf(result: Result) -> bytes:
    out = io.BytesIO()
    page = _Page(out)
    page.canvas.setTitle("Beamwright report")
    page.canvas.setCreator(f"Beamwright {VERSION}")
    page.text(_MARGIN, page.y + 6, "Beamwright report", size=16, style="b")
    page.y += 10
    for section in (_request, _verdict, _pattern, _weights):
        section(page, result)
    footer = f"Beamwright {VERSION}. F = Σ w g exp(+j 2π r·d / λ), time as exp(+jωt); θ from +z, φ from +x."
    page.text(_MARGIN, _HEIGHT - 24, footer, size=7, ink=_GREY)
    page.canvas.save()
    return out.getvalue()
