"""A report as one HTML page that needs no other file."""

import base64
from html import escape

from ...bank.display import Table, cell_text
from .charts import chart_svg
from .content import Report

_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; color: #222; background: #fff; max-width: 1200px; margin: 2em auto;
       padding: 0 1em }
h1 { font-size: 1.6em } h2 { font-size: 1.15em; margin: 1.8em 0 .5em }
img { max-width: 100% } nav a { margin-right: 1em; color: #2166ac; white-space: nowrap }
.status { padding: .1em 1em; margin-bottom: 1em; border-left: 5px solid #1b8a5a; background: #eef8f2 }
.failed { border-color: #c8402f; background: #fdeeec; font-weight: 600 }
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
        cells = (f"{start}{escape(cell_text(cell))}</{tag}>" for start, cell in zip(starts, line, strict=True))
        rows.append(f"<tr>{''.join(cells)}</tr>")
    return '<div class="wide"><table>\n' + "\n".join(rows) + "\n</table></div>"


def report_html(report: Report, unit_set: str, diagram: str | None) -> str:
    title = escape(report.title)
    links = [f'<a href="#part{k}">{escape(section.title)}</a>' for k, section in enumerate(report.sections)]
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        f'<div class="status{"" if report.solved else " failed"}">',
        *(f"<p>{escape(line)}</p>" for line in report.status),
        f"</div>\n<nav>{' '.join(links)}</nav>",
        _picture(diagram, "The flowsheet") if diagram else "",
    ]
    for k, section in enumerate(report.sections):
        parts.append(f'<h2 id="part{k}">{escape(section.title)}</h2>')
        if isinstance(section, Table):
            parts.append(_table(section, unit_set))
        else:
            parts.append(_picture(chart_svg(section, unit_set), section.title))
    return "\n".join([*parts, "</body>\n</html>\n"])
