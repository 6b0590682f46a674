"""A report as a PDF: A4 on its side, with text that can be searched and pictures that stay sharp."""

import re
from datetime import date
from importlib.metadata import version

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextOption
from PySide6.QtSvg import QSvgRenderer

from ..bank.display import Table, cell_text
from ..engine.reports.charts import chart_svg
from ..engine.reports.content import Report
from ..engine.reports.layout import is_grouped, printed_sections

# Lengths are in tenths of a point, so that whole-pixel fonts measure and print alike.
_DOTS_PER_INCH = 720
_PAD, _LEADING, _GAP, _HEADING, _FOOTER = 45.0, 22.0, 180.0, 200.0, 220.0
_BAND, _RULE = "#f3f5f8", "#c5cedb"
_INK, _GREY, _RED, _GREEN = "#222222", "#777777", "#c8402f", "#1b7a50"


def _font(points: float, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(round(points * 10))
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # a reader's search for "flow" would miss a ligature
    return font


class _Pages:
    """Fills each page in two columns. What is too wide for one takes a band across both."""

    def __init__(self, writer: QPdfWriter, report: Report) -> None:
        self._writer, self._report, self.painter = writer, report, QPainter(writer)
        self.width, self.height = float(writer.width()), writer.height() - _FOOTER
        self.column_width = (self.width - 2 * _GAP) / 2
        self.body, self.bold = _font(7.5), _font(7.5, bold=True)
        self._page, self._stamp = 0, f"Zirconia {version('zirconia')}, {date.today()}"
        self._start_page()

    def _start_page(self) -> None:
        self._page += 1
        self.x = self.y = self._band_top = self._band_bottom = 0.0
        report, footer = self._report, QRectF(0, self.height + 100, self.width, _FOOTER - 100)
        title = QFontMetricsF(self.body).elidedText(report.title, Qt.TextElideMode.ElideRight, 0.65 * self.width)
        self.write(
            footer, title if report.solved else f"NOT SOLVED: {title}", self.body, _GREY if report.solved else _RED
        )
        self.write(footer, f"{self._stamp}      Page {self._page}", self.body, _GREY, right=True)

    def room(self, height: float, wide: bool) -> bool:
        """Go to where `height` fits. Returns whether that is in another column or on another page."""
        if wide:
            self.x, self.y = 0.0, max(self.y, self._band_bottom)
        if self.y + height <= self.height or not self.y:
            return False
        if wide or self.x or self._band_top + height > self.height:
            self._writer.newPage()
            self._start_page()
        else:
            self._band_bottom, self.x, self.y = self.y, self.width - self.column_width, self._band_top
        return True

    def advance(self, height: float, wide: bool) -> None:
        self.y += height
        if wide:
            self._band_top = self._band_bottom = self.y

    def write(self, box: QRectF, text: str, font: QFont, colour: str = _INK, right: bool = False) -> None:
        option = QTextOption(Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(box, text, option)

    def measure(self, text: str, font: QFont, width: float) -> float:
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.painter.setFont(font)
        return self.painter.boundingRect(QRectF(0, 0, width, 1e6), text or " ", option).height()

    def paragraph(self, text: str, font: QFont, colour: str) -> None:
        height = self.measure(text, font, self.width)
        self.room(height, wide=True)
        self.write(QRectF(0, self.y, self.width, height), text, font, colour)
        self.advance(height + 50, wide=True)

    def figures(self, figures: list[tuple[str, str]]) -> None:
        """A row of boxes, each with a label over a large number."""
        for k, (label, text) in enumerate(figures):
            step = (self.width + _GAP / 2) / max(len(figures), 4)
            box = QRectF(k * step, self.y, step - _GAP / 2, 440)
            self.painter.fillRect(box, QColor(_BAND))
            self.write(box.adjusted(90, 55, 0, 0), label, self.body, _GREY)
            self.write(box.adjusted(90, 180, 0, 0), text, _font(14, bold=True))
        self.advance((440 + _GAP) * bool(figures), wide=True)

    def heading(self, text: str, wide: bool) -> None:
        self.write(QRectF(self.x, self.y, self.column_width, _HEADING), text, _font(10.5, bold=True))
        self.advance(_HEADING, wide)

    def picture(self, svg: str, title: str | None) -> None:
        """A chart under its title, or with none the diagram, which takes what is left of its page."""
        renderer, wide = QSvgRenderer(svg.encode()), title is None
        size = renderer.viewBoxF().size()
        if size.isEmpty():
            return
        if wide:
            self.room(self.height / 2, wide)
        most = (self.width, self.height - self.y) if wide else (self.column_width, self.height - _HEADING)
        scale = min(most[0] / size.width(), most[1] / size.height(), 10.0)
        if title is not None:
            self.room(_HEADING + size.height() * scale, wide)
            self.heading(title, wide)
        left = self.x + (most[0] - size.width() * scale) / 2
        self.painter.save()
        self.painter.setFont(self.body)
        renderer.render(self.painter, QRectF(left, self.y, size.width() * scale, size.height() * scale))
        self.painter.restore()
        self.advance(size.height() * scale + _GAP, wide)

    def table(self, table: Table, unit_set: str) -> None:
        """One too wide for the page is cut into parts, each of which repeats the first column."""
        columns = list(zip(*table.converted(unit_set), strict=True))
        numeric = [any(isinstance(cell, int | float) for cell in column) for column in columns]
        texts = [[cell_text(cell) for cell in column] for column in columns]
        for column, is_numeric in zip(texts, numeric, strict=True):  # a unit goes under its heading, in one piece
            column[0] = column[0].replace(" (", "\n(", 1) if is_numeric else column[0]
        body, bold = QFontMetricsF(self.body, self._writer), QFontMetricsF(self.bold, self._writer)
        widths = []
        for k, (heading, *cells) in enumerate(texts):
            widest = max(
                [*map(bold.horizontalAdvance, re.findall(r"\(.*|\S+", heading)), *map(body.horizontalAdvance, cells)]
            )
            widths.append(min(widest + 2 * _PAD + 8, self.width * (0.74 if k and len(texts) == 2 else 0.25)))
        parts = [[0]]
        for k in range(1, len(texts)):
            if sum(widths[j] for j in parts[-1]) + widths[k] > self.width:
                parts.append([0])
            parts[-1].append(k)
        wide = sum(widths) > self.column_width
        for part in parts:
            stretch = min(
                (self.width if wide else self.column_width) / sum(widths[k] for k in part), 2.0 if wide else 9
            )
            layout = [(widths[k] * stretch, numeric[k]) for k in part]
            lines = list(zip(*(texts[k] for k in part), strict=True))
            title = table.title if part is parts[0] else f"{table.title}, continued"
            self._rows(title, lines, layout, wide, is_grouped(table))

    def _rows(
        self, title: str, lines: list[tuple[str, ...]], layout: list[tuple[float, bool]], wide: bool, grouped: bool
    ) -> None:
        fonts = [self.bold, *[self.body] * (len(lines) - 1)]
        heights = [
            max(self.measure(text, font, width - 2 * _PAD) for text, (width, _) in zip(line, layout, strict=True))
            + _LEADING
            for line, font in zip(lines, fonts, strict=True)
        ]

        def draw(k: int, at_top: bool = True) -> None:
            band = QRectF(self.x, self.y, sum(width for width, _ in layout), heights[k])
            repeated = grouped and not at_top and lines[k][0] == lines[k - 1][0]
            if k % 2 == 0:
                self.painter.fillRect(band, QColor(_BAND if k else "#dfe6ee"))
            if grouped and not (at_top or repeated):
                self.painter.fillRect(QRectF(band.x(), band.y(), band.width(), 5), QColor(_RULE))
            x = self.x
            for text, (width, right) in zip(("", *lines[k][1:]) if repeated else lines[k], layout, strict=True):
                box = QRectF(x + _PAD, self.y + _LEADING / 2, width - 2 * _PAD, heights[k])
                self.write(box, text, fonts[k], right=right)
                x += width
            self.advance(heights[k], wide)

        self.room(_HEADING + sum(heights if len(lines) <= 32 else heights[:6]), wide)
        self.heading(title, wide)
        draw(0)
        for k in range(1, len(lines)):
            if moved := self.room(heights[k], wide):
                self.heading(f"{title.removesuffix(', continued')}, continued", wide)
                draw(0)
            draw(k, at_top=moved or k == 1)
        self.advance(_GAP, wide)


def report_pdf(report: Report, unit_set: str, diagram: str | None) -> bytes:
    """Needs a `QGuiApplication`, for its fonts."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(_DOTS_PER_INCH)
    page, margins = QPageSize(QPageSize.PageSizeId.A4), QMarginsF(14, 13, 14, 8)
    writer.setPageLayout(QPageLayout(page, QPageLayout.Orientation.Landscape, margins, QPageLayout.Unit.Millimeter))
    writer.setTitle(report.title)
    writer.setCreator("Zirconia")
    pages = _Pages(writer, report)
    try:
        pages.paragraph(report.title[:400], _font(16, bold=True), _INK)
        for number, line in enumerate(report.status):
            pages.paragraph(line, _font(9 if number else 11, bold=not number), _GREEN if report.solved else _RED)
        pages.advance(_GAP / 2, wide=True)
        pages.figures(report.headline_texts(unit_set))
        if diagram:
            pages.picture(diagram, None)
        for section in printed_sections(report):
            if isinstance(section, Table):
                pages.table(section, unit_set)
            else:
                pages.picture(chart_svg(section, unit_set), section.title)
    finally:
        pages.painter.end()
    return bytes(buffer.data().data())
