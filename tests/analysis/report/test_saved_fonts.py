import io
import re

import matplotlib
import pytest
from matplotlib.figure import Figure

from ventlab.analysis.report.style import ReportFigure


def letters_drawn(kind):
    figure, file = kind(), io.BytesIO()
    figure.text(0.1, 0.5, "Pext")
    figure.savefig(file, format="pdf")
    return re.search(rb"BT.*?\[(.*?)\] TJ", file.getvalue(), re.DOTALL)[1]


@pytest.mark.parametrize("fonttype", [3, 42])
def test_a_figure_that_the_user_saves_as_pdf_writes_its_letters_for_the_font_that_is_embedded(fonttype):
    with matplotlib.rc_context({"pdf.fonttype": fonttype, "pdf.compression": 0}):
        assert letters_drawn(ReportFigure) == letters_drawn(Figure)
