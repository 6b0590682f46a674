"""The text of a PDF that Qt wrote, as a reader's search would see it. Poppler may not be installed."""

import re
import zlib


def _stream(body):
    data = body.partition(b"stream\n")[2]
    return zlib.decompressobj().decompress(data) if b"/FlateDecode" in body[:200] else data


def _letters(cmap):
    """Qt gives a font's glyphs in order, from 0, as one list of code points."""
    codes = re.findall(rb"<(\w+)>", cmap.partition(b"[")[2].partition(b"]")[0])
    return ["", *(bytes.fromhex(code.decode()).decode("utf-16-be") for code in codes)]


def pdf_pages(path):
    """For each page, its pieces of text in the order drawn, parted by single spaces."""
    objects = dict(re.findall(rb"(\d+) 0 obj\n(.*?)\nendobj", path.read_bytes(), re.DOTALL))
    fonts = {
        number: _letters(_stream(objects[match[1]]))
        for number, body in objects.items()
        if (match := re.search(rb"/ToUnicode (\d+) 0 R", body))
    }
    pages = []
    for body in objects.values():
        if match := re.search(rb"/Type /Page\n.*/Contents (\d+) 0 R", body, re.DOTALL):
            pieces = re.findall(rb"BT\s+/F(\d+) (.*?)\nET", _stream(objects[match[1]]), re.DOTALL)
            texts = ("".join(fonts[font][int(x, 16)] for x in re.findall(rb"<(\w+)> Tj", run)) for font, run in pieces)
            pages.append(" ".join(" ".join(texts).split()))
    return pages
