"""An HTML file that opens offline and prints well, built a block at a time."""

import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files

from bathtub_core.analysis.glossary import as_explained_html
from bathtub_core.analysis.table_formats import Row, as_html
from bathtub_core.charts.style import Figure


class Page:
    """Everything that goes in is escaped here."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.figures: list[Figure] = []

    def text(self, text: str, tag: str = "p", kind: str = "") -> None:
        if text:
            self.parts.append(f'<{tag} class="{kind}">{as_explained_html(text)}</{tag}>')

    def items(self, texts: Iterable[str]) -> None:
        items = "".join(f"<li>{as_explained_html(text)}</li>" for text in dict.fromkeys(texts) if text)
        self.parts.append(f"<ul>{items}</ul>")

    def table(self, rows: list[Row]) -> None:
        if rows:
            self.parts.append(as_html(rows))

    def charts(self, *figures: Figure | None) -> None:
        """Two to a row."""
        drawn = [figure for figure in figures if figure]
        for first in range(0, len(drawn), 2):
            self.parts.append(f'<div class="charts">{"<figure></figure>" * len(drawn[first : first + 2])}</div>')
        self.figures += drawn

    def new_sheet(self) -> None:
        self.parts.append("</section><section>")

    def html(self, title: str) -> str:
        figures = json.dumps(self.figures, allow_nan=False).replace("<", "\\u003c")
        style = _resource("bathtub_core.analysis", "tables.css") + _resource("bathtub_core.report", "document.css")
        return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; \
style-src 'unsafe-inline'; img-src data: blob:">
<title>{escape(title)}: Bathtub report</title>
<style>{style}</style></head>
<body><main><section>{"".join(self.parts)}</section></main>
<script>{_resource("plotly", "package_data/plotly.min.js")}</script>
<script>const figures = {figures};
{_resource("bathtub_core.report", "document.js")}</script></body></html>"""


def _resource(package: str, name: str) -> str:
    return (files(package) / name).read_text(encoding="utf-8")
