"""Printed tables as a Word document and as LaTeX. Whatever a user wrote stays text in both."""

import html
import io
import re
import zipfile
from collections.abc import Sequence

from ....rigs.text import printable
from .printed_tables import Column, PrintedTable

_LATEX_ROWS = 40  # a float cannot be longer than a page
_LATEX = {
    **{letter: f"\\{letter}" for letter in "#$%&_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*`"},  # these would be read as options of \\, or as ligatures
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", '"': r"\texttt{\char34}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "–": r"\textendash{}", "−": "$-$"},
    **{"±": r"$\pm$", "×": r"$\times$", "≥": r"$\geq$", "≤": r"$\leq$", "²": "$^2$", "³": "$^3$", "°": r"$^\circ$"},
    **{digit: f"$_{at}$" for at, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{"φ": r"$\phi$", "ϕ": r"$\phi$", "µ": r"$\mu$", "μ": r"$\mu$", "Δ": r"$\Delta$", "λ": r"$\lambda$"},
    **{"α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "δ": r"$\delta$", "ρ": r"$\rho$", "σ": r"$\sigma$"},
}


def as_latex(tables: Sequence[PrintedTable]) -> bytes:
    r"""To be read with \input. It needs only the package graphicx, which shrinks a table that is too wide."""
    lines = [r"% Needs \usepackage{graphicx}. Read it with \input{repeats.tex}."]
    for table in tables:
        rows = table.rows
        for start in range(0, len(rows), _LATEX_ROWS):
            lines += [
                r"\begin{table}[htbp]",
                r"\centering\small\setlength{\tabcolsep}{4pt}",
                rf"\caption{{{_latex(table.caption)}{' (Continued.)' * bool(start)}}}",
                r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
                rf"\begin{{tabular}}{{{''.join('r' if column.is_number else 'l' for column in table.columns)}}}",
                r"\hline",
                " & ".join(map(_latex_heading, table.columns)) + r" \\",
                r"\hline",
                *map(_latex_row, rows[start : start + _LATEX_ROWS]),
                r"\hline",
                r"\end{tabular}}",
                rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {_latex(table.note)}}}",
                r"\end{table}",
            ]
    return "\n".join([*lines, ""]).encode()


def _latex_heading(column: Column) -> str:
    """With its unit on a second line, which keeps the column narrow."""
    name, bracket, unit = _latex(column.heading).rpartition(" (")
    return rf"\shortstack[{'lr'[column.is_number]}]{{\strut {name}\\({unit}\strut}}" if bracket else unit


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(map(_latex, cells)) + r" \\"


def _latex(text: str) -> str:
    """Two hyphens are kept apart, or they would be set as a dash."""
    return re.sub("-(?=-)", "-{}", _one_line(text).translate(str.maketrans(_LATEX)))


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", printable(text)).split())


# A document that holds only tables is three small files in a zip. python-docx would add lxml to the plain install,
# and a tenth of a second to every run.
_OPEN_XML = "http://schemas.openxmlformats.org"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
_PACKAGE = {
    "[Content_Types].xml": f'<Types xmlns="{_OPEN_XML}/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Override PartName="/word/document.xml" '
    'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>',
    "_rels/.rels": f'<Relationships xmlns="{_OPEN_XML}/package/2006/relationships"><Relationship Id="rId1" '
    f'Type="{_OPEN_XML}/officeDocument/2006/relationships/officeDocument" Target="word/document.xml"/></Relationships>',
}
_A4_LANDSCAPE = (
    '<w:sectPr><w:pgSz w:w="16838" w:h="11906" w:orient="landscape"/><w:pgMar w:top="1134" w:right="1134" '
    'w:bottom="1134" w:left="1134" w:header="567" w:footer="567" w:gutter="0"/></w:sectPr>'
)
_TEXT_WIDTH = 16838 - 2 * 1134  # in twentieths of a point
_RULE = 'w:val="single" w:sz="6" w:color="000000"'


def as_docx(tables: Sequence[PrintedTable]) -> bytes:
    body = "".join(map(_word_table, tables)) or _paragraph("There is no explosion among these shots.")
    document = f'<w:document xmlns:w="{_OPEN_XML}/wordprocessingml/2006/main"><w:body>{body}{_A4_LANDSCAPE}</w:body>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        for name, xml in (_PACKAGE | {"word/document.xml": f"{document}</w:document>"}).items():
            package.writestr(zipfile.ZipInfo(name), _DECLARATION + xml, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _word_table(table: PrintedTable) -> str:
    def row(texts: Sequence[str], *, is_heading: bool = False) -> str:
        rule = f"<w:tcPr><w:tcBorders><w:bottom {_RULE}/></w:tcBorders></w:tcPr>" * is_heading
        pairs = zip(texts, table.columns, strict=True)
        cells = (_paragraph(text, bold=is_heading, right=column.is_number) for text, column in pairs)
        repeated = "<w:trPr><w:tblHeader/></w:trPr>" * is_heading
        return f"<w:tr>{repeated}{''.join(f'<w:tc>{rule}{cell}</w:tc>' for cell in cells)}</w:tr>"

    letters = [2 + min(max(map(len, [*column.cells, *column.heading.split()])), 30) for column in table.columns]
    grid = "".join(f'<w:gridCol w:w="{min(130, _TEXT_WIDTH // sum(letters)) * count}"/>' for count in letters)
    margins = '<w:tblCellMar><w:left w:w="80" w:type="dxa"/><w:right w:w="80" w:type="dxa"/></w:tblCellMar>'
    style = f"<w:tblPr><w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders>{margins}</w:tblPr>"
    rows = row([column.heading for column in table.columns], is_heading=True) + "".join(map(row, table.rows))
    whole = f"<w:tbl>{style}<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    return _paragraph(table.caption, bold=True) + whole + _paragraph(table.note) + "<w:p/>"


def _paragraph(text: str, *, bold: bool = False, right: bool = False) -> str:
    layout = f'<w:spacing w:before="40" w:after="40"/><w:jc w:val="{"right" if right else "left"}"/>'
    place = f"<w:pPr>{'<w:keepNext/>' * bold}{layout}</w:pPr>"  # a caption or heading stays with its table
    font = f'<w:rPr>{"<w:b/>" * bold}<w:sz w:val="18"/></w:rPr>'
    return f"<w:p>{place}<w:r>{font}<w:t>{html.escape(_one_line(text), quote=False)}</w:t></w:r></w:p>"
