"""A report as one HTML page that needs no other file."""

import base64
import re
from html import escape

from ...bank.display import Table, cell_text
from .charts import chart_svg
from .content import Report
from .layout import is_grouped, printed_sections

_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; color: #222; background: #fff; max-width: 1200px; margin: 2em auto;
       padding: 0 1em }
h1 { font-size: 1.6em } h2 { font-size: 1.15em; margin: 1.8em 0 .5em }
img { max-width: 100% } nav a { margin-right: 1em; color: #2166ac; white-space: nowrap }
.status { padding: .1em 1em; margin-bottom: 1em; border-left: 5px solid #1b8a5a; background: #eef8f2 }
.failed { border-color: #c8402f; background: #fdeeec; font-weight: 600 }
.figures { display: flex; flex-wrap: wrap; gap: .7em } .figures b { display: block; font-size: 1.5em }
.figures p { flex: 1; margin: 0; padding: .5em 1em; background: #f3f5f8; white-space: nowrap }
th span { white-space: nowrap } tr.first td { border-top: 1px solid #c5cedb }
.wide { overflow-x: auto } table { border-collapse: collapse }
th, td { padding: .2em .7em; text-align: left } th { background: #e8edf3; vertical-align: bottom }
tr:nth-child(even) td { background: #f6f8fa } td:first-child, td.number { white-space: nowrap }
.number { text-align: right; font-variant-numeric: tabular-nums }
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _picture(svg: str, description: str) -> str:
    # As an image, an SVG can run no script and fetch nothing.
    data = base64.b64encode(svg.encode()).decode()
    return f'<p><img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}"></p>'


def _table(table: Table, unit_set: str) -> str:
    lines = table.converted(unit_set)
    numeric = [any(isinstance(cell, int | float) for cell in column) for column in zip(*lines, strict=True)]
    rows = []
    for number, line in enumerate(lines):
        tag = "td" if number else "th"
        starts = [f'<{tag} class="number">' if right else f"<{tag}>" for right in numeric]
        repeated = is_grouped(table) and number > 1 and line[0] == lines[number - 1][0]
        opening = '<tr class="first">' if is_grouped(table) and number and not repeated else "<tr>"
        line = [None, *line[1:]] if repeated else line
        texts = [escape(cell_text(cell)) for cell in line]
        texts = texts if number else [re.sub(r" (\(.*)", r" <span>\1</span>", text) for text in texts]
        cells = (f"{start}{text}</{tag}>" for start, text in zip(starts, texts, strict=True))
        rows.append(f"{opening}{''.join(cells)}</tr>")
    return '<div class="wide"><table>\n' + "\n".join(rows) + "\n</table></div>"


def report_html(report: Report, unit_set: str, diagram: str | None) -> str:
    title, sections = escape(report.title), printed_sections(report)
    figures = (f"<p>{escape(label)}<b>{escape(text)}</b></p>" for label, text in report.headline_texts(unit_set))
    links = [f'<a href="#part{k}">{escape(section.title)}</a>' for k, section in enumerate(sections)]
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        f'<div class="status{"" if report.solved else " failed"}">',
        *(f"<p>{escape(line)}</p>" for line in report.status),
        f'</div>\n<div class="figures">{"".join(figures)}</div>',
        _picture(diagram, "The flowsheet") if diagram else "",
        f"<nav>{' '.join(links)}</nav>",
    ]
    for k, section in enumerate(sections):
        parts.append(f'<h2 id="part{k}">{escape(section.title)}</h2>')
        if isinstance(section, Table):
            parts.append(_table(section, unit_set))
        else:
            parts.append(_picture(chart_svg(section, unit_set), section.title))
    return "\n".join([*parts, "</body>\n</html>\n"])
