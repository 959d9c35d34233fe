import struct
from xml.etree import ElementTree

import pytest

from support.made_results import vented_result
from ventlab.analysis.report import plot, write_report


@pytest.fixture(scope="module")
def tab(browser, tmp_path_factory):
    path = write_report(vented_result(file="shot 1.5.csv"), tmp_path_factory.mktemp("page") / "a.html")
    tab = browser.new_page(offline=True)
    tab.goto(path.as_uri())
    return tab


def saved(tab, figure, format):
    with tab.expect_download() as download:
        tab.click(f"#figure-{figure} button[data-format={format}]")
    assert download.value.suggested_filename == f"shot 1.5-{figure}.{format}"
    return download.value.path().read_bytes()


def test_a_figure_is_saved_from_the_page_as_svg(tab):
    drawing = ElementTree.fromstring(saved(tab, "spectrogram", "svg"))
    assert drawing.tag == "{http://www.w3.org/2000/svg}svg"
    assert "Frequency (Hz)" in "".join(drawing.itertext())


def test_a_figure_is_saved_from_the_page_as_png_at_300_dpi(tab):
    pixels = 300 * plot(vented_result()).get_size_inches()
    assert struct.unpack(">II", saved(tab, "pressure", "png")[16:24]) == pytest.approx(tuple(pixels), abs=2)


def test_a_figure_prints_alone_on_a_page_of_its_size_and_then_returns(tab):
    tab.evaluate("() => { window.print = () => {} }")
    tab.click("#figure-pressure button[data-format=pdf]")
    printed = tab.pdf(prefer_css_page_size=True)
    assert b"/Count 1\n" in printed
    assert b"/MediaBox [0 0 51" in printed
    assert tab.locator("#figure-pressure svg").is_visible()


def test_long_probe_names_push_no_number_off_the_paper(tab, tmp_path):
    result = vented_result()
    speeds = [speed.model_copy(update={"first": "Thermoelement_vorne_links"}) for speed in result.flame_speeds]
    path = write_report(result.model_copy(update={"flame_speeds": speeds}), tmp_path / "long.html")
    paper = tab.context.browser.new_page(viewport={"width": 695, "height": 1000})  # A4 between its margins
    paper.emulate_media(media="print")
    paper.goto(path.as_uri())
    assert speeds
    assert paper.evaluate("document.documentElement.scrollWidth") <= 695


def test_nothing_is_wider_than_a_phone(tab):
    tab.set_viewport_size({"width": 390, "height": 800})
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390
