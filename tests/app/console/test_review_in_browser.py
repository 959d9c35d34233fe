import re
import tomllib
from urllib.parse import quote

import numpy as np
import psutil
import pytest

from support.archives import write_log, write_trace
from support.console_operator import small_plan_flags, work_until
from support.drawn_shots import changed, draw_shot
from ventlab.traces import save_shot

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

MARKUP = '<img src=x onerror="document.title=1">{{7*7}}'
SPIKE_MS, SPIKE_BAR = 150.005, 2.5


@pytest.fixture(scope="module")
def console(start_console, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    for name, family in (("ext", "ext"), ("named", "ext"), ("closed", "closed"), ("misfire", "misfire")):
        save_shot(draw_shot(family, 1, "methane", 5000)[0], folder / f"{name}.parquet")
    fast = draw_shot("ext", 2, "methane", 200_000)[0]
    spiked = fast["PT1"].values + SPIKE_BAR * np.isclose(1e3 * fast["PT1"].time_s, SPIKE_MS, rtol=0, atol=1e-3)
    save_shot(changed(fast, PT1=lambda *_: spiked), folder / "fast.parquet")
    write_trace(folder / "a&b #1.csv", 90)
    write_log(folder / "tests.csv", "file\tfuel\tnotes", f"a&b #1.csv\t{MARKUP}\t{MARKUP}")
    return start_console(folder, *small_plan_flags(folder))


@pytest.fixture
def open_shot(console, open_page):
    return lambda key: settled(open_page(f"{console.url}/archive/shot?shot={quote(key)}"))


def settled(page):
    page.wait_for_selector(".rv-chart[data-settled=true]")
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def span_ms(page):
    return [float(page.locator(".rv-chart").get_attribute(f"data-{end}-ms")) for end in ("from", "to")]


def x_of(page, time_ms):
    (from_ms, to_ms), area = span_ms(page), page.locator(".rv-pressure .u-over").bounding_box()
    return area["x"] + area["width"] * (time_ms - from_ms) / (to_ms - from_ms)


def drawn_raw(page):
    """The raw pressure's points as the plotting library holds them, and the top of its axis."""
    return page.evaluate("""() => {
        const plot = getElement(document.querySelector(".rv-chart")).panels.pressure.plot;
        const points = plot.data[0].map((ms, at) => [ms, plot.data[1][at]]);
        return [points.filter(([, bar]) => bar != null), plot.scales.y.max];
    }""")


def test_an_arrival_is_dragged_saved_reloaded_and_undone(console, open_shot):
    page, written = open_shot("ext.parquet"), console.folder / "ext.parquet.corrections.toml"
    box, row, status = page.get_by_label("T1 time, ms"), page.locator("tr[data-name=T1]"), page.locator(".rv-status")
    found_ms = box.input_value()
    flag = page.locator("[data-mark=T1]").bounding_box()
    page.mouse.move(x_of(page, float(found_ms)), flag["y"] + 8)
    page.mouse.down()
    page.mouse.move(x_of(page, 15), flag["y"] + 8, steps=4)
    page.mouse.up()
    expect(row).to_contain_text(f"was {found_ms}")
    moved_ms = box.input_value()
    assert float(moved_ms) == pytest.approx(15, abs=0.3)
    speed_m_s = float(row.locator(".rv-speed .rv-now").inner_text().split()[0])
    assert speed_m_s == pytest.approx(78 / float(moved_ms), rel=0.01)
    expect(status).to_have_text("Not saved")
    assert not written.exists()

    press(page, "Save")
    expect(status).to_have_text("Corrections saved")
    assert tomllib.loads(written.read_text())["arrivals"] == {"T1": pytest.approx(float(moved_ms) / 1e3, abs=6e-6)}
    page.reload()
    expect(box).to_have_value(moved_ms)
    expect(row).to_contain_text("by hand")

    press(page, "Undo")
    expect(box).to_have_value(found_ms)
    press(page, "Save")
    expect(status).to_have_text("No corrections")
    assert not written.exists()


def test_a_renamed_peak_reaches_the_report_and_a_watcher_cannot_save(console, open_shot):
    page = open_shot("named.parquet")
    press(page, "Rename Pext")
    page.locator(".q-item", has_text="Pmfa").click()
    expect(page.locator(".rv-headline")).to_contain_text(re.compile(r"Pmfa\s*was Pext"))
    page.get_by_label("Note").fill(MARKUP)
    press(page, "Save")
    expect(page.locator(".rv-status")).to_have_text("Corrections saved")
    saved = (console.folder / "named.parquet.corrections.toml").read_text()
    assert tomllib.loads(saved)["note"] == MARKUP
    with page.expect_popup() as report:
        page.get_by_role("link", name="Report").click()
    expect(report.value.locator("body")).to_contain_text(re.compile(r"set by hand as .*\(Pmfa\)"))
    report.value.close()

    watcher = open_shot("named.parquet")
    press(watcher, "Undo")
    expect(watcher.locator(".rv-status")).to_have_text("Not saved")
    press(watcher, "Save")
    expect(watcher.locator(".q-notification")).to_contain_text("Another browser has control")
    watcher.once("dialog", lambda dialog: dialog.accept())
    watcher.goto(f"{console.url}/archive")
    watcher.wait_for_function("window.ventlab?.shown")
    watcher.locator("input[type=file]").set_input_files(console.folder / "ext.parquet")
    expect(watcher.locator(".q-notification")).to_contain_text("Another browser has control")
    assert (console.folder / "named.parquet.corrections.toml").read_text() == saved
    assert not list(console.folder.glob("dropped/*/ext.parquet"))


def test_another_smoothing_shows_what_it_changes_and_bad_entries_are_refused(open_shot):
    page = open_shot("ext.parquet")
    p_max = page.locator(".rv-figure .rv-now").first
    automatic = p_max.inner_text()
    page.get_by_label("Smoothing").click()
    page.get_by_role("option", name="moving average").click()
    expect(page.locator(".rv-smoothing")).to_contain_text("--window-ms")
    page.get_by_label("Window, ms").fill("8")
    page.keyboard.press("Enter")
    expect(page.locator(".rv-smoothing")).to_contain_text("--window-ms 8")
    expect(page.locator(".rv-figure").first).to_contain_text(f"was {automatic}")
    expect(page.locator(".rv-verdict")).to_contain_text("Trial smoothing")
    assert float(p_max.inner_text().split()[0]) < 0.9 * float(automatic.split()[0])

    box = page.get_by_label("T2 time, ms")
    found_ms = box.input_value()
    box.fill("9000")
    box.press("Enter")
    expect(page.locator(".q-notification")).to_contain_text("outside the record")
    expect(box).to_have_value(found_ms)
    expect(page.locator(".rv-status")).to_have_text("No corrections")


def test_zooming_from_the_whole_record_to_single_samples_loses_no_peak(open_shot):
    page = open_shot("fast.parquet")
    press(page, "Whole record")
    expect(page.locator(".rv-detail")).to_contain_text("46,000 samples, thinned")
    for _ in range(6):
        points, top_bar = drawn_raw(settled(page))
        highest_ms, highest_bar = max(points, key=lambda point: point[1])
        assert len(points) < 2000 and highest_ms == pytest.approx(SPIKE_MS, abs=1e-3)
        assert highest_bar == pytest.approx(SPIKE_BAR, abs=0.05) and top_bar > highest_bar
        before = span_ms(page)
        page.mouse.move(x_of(page, SPIKE_MS), 300)
        page.mouse.wheel(0, -500)
        expect(page.locator(".rv-chart")).not_to_have_attribute("data-to-ms", str(before[1]))
    points, _ = drawn_raw(settled(page))
    assert 6 < len(points) < 15 and np.diff([ms for ms, _ in points]) == pytest.approx(0.005)
    expect(page.locator(".rv-detail")).to_contain_text(re.compile(r"all \d+ samples in view"))


def test_the_table_is_sorted_filtered_and_overlaid_with_names_kept_as_text(console, open_page):
    page = open_page(f"{console.url}/archive")
    expect(page.locator(".rv-count")).to_have_text(re.compile(r"^\d+ shots$"))
    names = page.locator("td.rv-shot")
    page.get_by_label("Search").fill("pmax > 0.5")
    page.get_by_text("Pmax, bar").click()
    expect(names).to_have_text(["a&b #1.csv", "closed.parquet"])
    page.get_by_text("Pmax, bar").click()
    expect(names).to_have_text(["closed.parquet", "a&b #1.csv"])
    expect(page.locator("td.rv-notes").last).to_have_text(MARKUP)
    assert page.locator("img").count() == 0

    page.locator("thead .q-checkbox").click()
    press(page, "Overlay 2")
    expect(page.locator(".rv-legend button")).to_have_text(["closed.parquet", "a&b #1.csv"])
    press(page, "Align on Pmax")
    expect(page.locator(".rv-chart")).to_have_attribute("data-from-ms", re.compile(r"^-\d\d"))
    page.get_by_role("link", name="a&b #1.csv").click()
    expect(page.locator(".rv-names p")).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0
    page.get_by_role("link", name="← Archive").click()
    expect(names).to_have_text(["closed.parquet", "a&b #1.csv"])


def test_a_dropped_file_is_asked_for_its_unit_and_then_analysed(console, open_page, tmp_path):
    text = write_trace(tmp_path / "sent.csv", 12, heading="p").read_text()
    page = open_page(f"{console.url}/archive")
    dragged = page.evaluate_handle(
        "text => { const drag = new DataTransfer(); drag.items.add(new File([text], '../../new.csv')); return drag }",
        text,
    )
    page.dispatch_event(".rv-archive", "drop", {"dataTransfer": dragged})
    expect(page.get_by_role("alert").filter(has_text="has no unit")).to_be_visible()
    page.get_by_label("Pressure unit").fill("stone")
    press(page, "Save and analyse")
    expect(page.locator(".rv-form")).to_contain_text("no known unit")
    page.get_by_label("Pressure unit").fill("kPa")
    page.get_by_label("Volume").fill("200 L")
    press(page, "Save and analyse")
    expect(page.locator(".rv-figure .rv-now").first).to_have_text(re.compile(r"^0\.1(20|19)"))
    expect(page.locator(".rv-names p")).to_contain_text("200 L")
    assert [path.read_text() for path in console.folder.glob("dropped/*/new.csv")] == [text]
    press(page, "Conditions")
    expect(page.get_by_label("Volume")).to_have_value("200 L")


def test_a_misfire_opens_with_its_rig_and_a_link_to_no_shot_opens_nothing(console, open_shot):
    page = open_shot("misfire.parquet")
    expect(page.locator(".rv-verdict")).to_contain_text("No ignition")
    press(page, "Rig")
    expect(page.locator(".rv-dialog")).to_contain_text("a cylinder of 9.48 L")
    page.wait_for_function("document.querySelector('.rv-drawing').naturalWidth > 0")
    page.goto(f"{console.url}/archive/shot?shot=tests.csv")
    expect(page.locator(".rv-failure")).to_contain_text("holds no shot")
    assert page.request.get(f"{console.url}/archive/report?shot=../tests.csv").status == 404


def test_the_rig_arms_while_a_review_is_stuck_and_the_review_then_ends(console, open_shot, open_page):
    operator = open_page(console.url)
    reviewer = open_shot("ext.parquet")
    work_until(operator, "ready", pressing=("start", "tick"))
    analysing = psutil.Process(console.process.pid).children()
    for process in analysing:
        process.suspend()
    try:
        reviewer.get_by_label("T1 time, ms").fill("15")
        reviewer.keyboard.press("Enter")
        reviewer.wait_for_timeout(200)
        work_until(operator, "armed", pressing=("arm",))
        expect(reviewer.locator(".rv-status")).to_have_text("No corrections")
    finally:
        for process in analysing:
            process.resume()
    expect(reviewer.locator(".rv-status")).to_have_text("Not saved")
    operator.click("#abort")
