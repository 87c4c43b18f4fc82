"""A table as HTML or as aligned text."""

from collections.abc import Sequence

from bathtub_core.analysis.glossary import as_explained_html
from bathtub_core.text import decimals, number

Cell = str | float | None
Row = dict[str, Cell]
TWO_DECIMALS = ("ΔAICc", "AICc", "AIC", "BIC", "ln L")


def cell_text(column: str, value: Cell) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}"
    return decimals(value, 3) if column == "Weight" else decimals(value) if column in TWO_DECIMALS else number(value)


def as_html(rows: Sequence[Row]) -> str:
    def cell(tag: str, column: str, text: str) -> str:
        numeric = not all(isinstance(row[column], str) for row in rows)
        return f"<{tag}{' class=number' if numeric else ''}>{as_explained_html(text)}</{tag}>"

    head = "".join(cell("th", column, column) for column in rows[0])
    body = "".join(f"<tr>{''.join(cell('td', c, cell_text(c, v)) for c, v in row.items())}</tr>" for row in rows)
    return f'<div class="table" tabindex="0"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def as_text(rows: Sequence[Row]) -> str:
    if not rows:
        return ""
    lines = [list(rows[0]), *([cell_text(column, value) for column, value in row.items()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust if isinstance(value, str) else str.rjust for value in rows[0].values()]
    return "\n".join(
        "  ".join(pad(c, w) for pad, c, w in zip(pads, line, widths, strict=True)).rstrip() for line in lines
    )
