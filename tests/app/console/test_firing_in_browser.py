import contextlib
import json
import re
import signal
import sys

import pytest

from support.console_operator import press_regardless, small_plan_flags, state_on, wait_until, work_until
from support.consoles import Cable, wait_for
from support.firing import pass_spark_test
from ventlab.acquisition.plans.starter import write_starter_files
from ventlab.rigs import load_rig
from ventlab.traces import load_shot

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

IN_VIEW = """id => {
    const element = document.getElementById(id), box = element.getBoundingClientRect();
    return box.bottom <= innerHeight && element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + 9));
}"""


@pytest.fixture(scope="module")
def console(start_console, tmp_path_factory):
    """Shared by the tests that never fire. Each begins by working on from where the last one left off."""
    folder = tmp_path_factory.mktemp("shots")
    return start_console(folder, *small_plan_flags(folder))


@pytest.fixture
def armed(console, open_page):
    page = open_page(console.url)
    take_control(page)
    arm(page)
    return page


def take_control(page):
    if page.inner_text("#control") != "You have control":
        page.click("text=Take control")
    expect(page.locator("#control")).to_have_text("You have control")


def arm(page):
    work_until(page, "armed", pressing=("start", "tick", "reset", "arm"))


@contextlib.contextmanager
def frozen(page):
    tools = page.context.new_cdp_session(page)
    tools.send("Debugger.enable")
    tools.send("Debugger.pause")
    yield
    tools.send("Debugger.disable")


def logged(console, event):
    entries = map(json.loads, (console.folder / "logbook.jsonl").read_text(encoding="utf-8").splitlines())
    return [entry for entry in entries if entry["event"] == event]


def test_a_trainee_runs_a_whole_test_to_its_report(start_console, open_page, tmp_path):
    console = start_console(tmp_path, "--simulate", "--speed", "1000", "--operator", "Ada")
    page = open_page(console.url)
    expect(page.locator("header")).to_contain_text("SIMULATED RIG")
    expect(page.locator("#test")).to_contain_text(re.compile(r"Methane 10 %.*Predicted.* bar\s*Limit\s*2 bar", re.S))
    page.click("#start")
    wait_until(page, "spark_test")
    page.dispatch_event("#tick", "click", {"detail": 2})  # the second half of a double click
    press_regardless(page, "arm")
    expect(page.locator("#remark")).to_contain_text("Cannot arm")
    expect(page.locator("#sheet h2")).to_contain_text("step 1 of")
    work_until(page, "fuel")
    expect(page.locator("#gauge")).to_contain_text(re.compile(r"ON TARGET.*Target 11\d\.\d mbar"))
    expect(page.locator("#sheet [aria-current]")).to_contain_text("Admit methane")
    work_until(page, "ready")
    expect(page.locator("#levels")).to_contain_text(re.compile(r"PT1\s*1\.0\d\d bar"))
    press_regardless(page, "fire")
    expect(page.locator("#remark")).to_contain_text("Cannot fire")
    page.click("#arm")
    wait_until(page, "armed")
    for width, height in ((1920, 1080), (1366, 625), (1366, 768)):  # 625 is what a browser's own bars leave of 768
        page.set_viewport_size({"width": width, "height": height})
        assert all(page.evaluate(IN_VIEW, name) for name in ("abort", "fire", "disarm", "ignition", "door-open"))
    page.click("#fire")
    with frozen(page):  # which must hold up neither the capture nor the report
        wait_for((tmp_path / "simulated-0001.html").exists)
    expect(page.locator("#outcome")).to_contain_text(re.compile(r"Test 1 fired\s*(10\.0|9\.9)\d ± "))
    expect(page.locator("#trace")).to_contain_text("Pext")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Report", exact=True).click()
    expect(opened.value.locator("#figure-pressure")).to_contain_text("Pext")
    opened.value.close()
    work_until(page, "idle")
    expect(page.locator("#plan")).to_contain_text("1 of 6 done")
    shot = load_shot(tmp_path / "simulated-0001.parquet")
    assert shot.simulated
    assert not any(channel.gaps for channel in shot.channels)
    assert {step["operator"] for step in shot.tick_sheet} == {"Ada", "ventlab"}
    assert console.stop() == 0


def test_the_second_starter_rig_is_fired_on_a_typed_reading(start_console, open_page, tmp_path):
    rig, plan = write_starter_files(tmp_path, like="fm-8m3")
    text = rig.read_text(encoding="utf-8").replace('channel = "Dev1/ai7"', "").replace("= 20000", "= 5000")
    rig.write_text(text, encoding="utf-8")
    pass_spark_test(tmp_path, load_rig(rig))
    console = start_console(tmp_path, plan, "--simulate", "--speed", "1000")
    page = open_page(console.url)
    expect(page.locator("#estimate")).to_contain_text("bar")

    def give_reading(state, typed):
        work_until(page, state)
        page.fill("#reading", typed)
        page.click("#tick")

    give_reading("air_check", "0")
    give_reading("mixing", "4.5")
    expect(page.locator("#remark")).to_contain_text("between 3.92 and 4.08 %")
    give_reading("mixing", "4,01")
    arm(page)
    expect(page.locator("#lamps")).to_contain_text("Vent uncovered")
    expect(page.locator("body")).not_to_contain_text("gate valve", ignore_case=True)
    page.click("#fire")
    give_reading("purge_check", "0.0")
    wait_until(page, "idle")
    expect(page.locator("#outcome")).to_contain_text(re.compile(r"Test 1 fired\s*4\.01 ± 0\.02 % propane"))
    assert console.stop() == 0 and (tmp_path / "simulated-0001.html").exists()


def test_no_other_origin_can_abort(console, armed):
    status = armed.request.post(f"{console.url}/abort", headers={"Origin": "http://other.example"}).status
    assert status == 403
    armed.click("#disarm")
    wait_until(armed, "ready")


def test_a_door_opened_while_armed_blocks_fire(console, armed):
    armed.click("#door-open")
    wait_until(armed, "tripped")
    expect(armed.locator("#ignition")).to_have_text("Ignition blocked: doors not locked.")
    expect(armed.locator("#alarms")).to_contain_text("Tripped by: doors not locked")
    expect(armed.locator("#fire")).to_be_disabled()
    for name, refusal in (("fire", "Cannot fire"), ("reset", "Cannot reset the trip: doors not locked")):
        press_regardless(armed, name)
        expect(armed.locator("#remark")).to_contain_text(refusal)
    armed.click("#door-open")
    expect(armed.locator("#ignition")).to_have_text("Ignition blocked: the trip is not reset.")
    assert not list(console.folder.glob("*.parquet"))


def test_a_reload_disarms_and_shows_it(armed):
    armed.reload()
    wait_until(armed, "ready")
    expect(armed.locator("#alarms")).to_contain_text("closed, reloaded or cut off")
    expect(armed.locator("#control")).to_have_text("You have control")


def test_a_watcher_commands_nothing_and_sees_the_rig_disarm_when_the_tab_is_closed(console, armed, open_page):
    watcher = open_page(console.url)
    expect(watcher.locator("#control")).to_contain_text("Watching")
    press_regardless(watcher, "fire")
    expect(watcher.locator("#remark")).to_contain_text("Take control first")
    press_regardless(watcher, "door-open")
    expect(watcher.locator(".q-notification")).to_contain_text("Take control first")
    assert state_on(watcher) == "armed"
    armed.close()
    wait_until(watcher, "ready")
    expect(watcher.locator("#alarms")).to_contain_text("closed, reloaded or cut off")
    expect(watcher.locator("#control")).to_have_text("Watching: nobody has control")


def test_control_is_handed_over_and_whoever_watches_can_still_abort(console, armed, open_page):
    first, second = armed, open_page(console.url)
    first.click("#disarm")
    wait_until(second, "ready")
    second.click("text=Ask for control")
    first.click("text=Hand over")
    expect(first.locator("#control")).to_contain_text("Watching")
    second.click(".vl-operator button")
    second.fill(".q-dialog input", "Grace")
    assert second.evaluate(IN_VIEW, "abort")
    second.keyboard.press("Enter")
    expect(first.locator("#operator")).to_have_text("Operator: Grace")
    first.click("nav >> text=Archive")
    first.wait_for_url("**/archive")
    arm(second)
    wait_until(first, "armed")
    first.click("#abort")
    wait_until(second, "aborted")
    assert "aborted from the console" in logged(console, "shot")[-1]["reason"]


def test_reviewing_waits_while_the_rig_is_armed(console, armed, open_page):
    watcher = open_page(f"{console.url}/archive/shot?shot=absent.csv")
    watcher.wait_for_timeout(500)
    expect(watcher.locator(".rv-page")).to_contain_text("Reading the shot…")
    assert watcher.request.get(f"{console.url}/archive/report?shot=absent.csv").status == 503
    armed.click("#disarm")
    expect(watcher.locator(".rv-problem")).to_contain_text("absent.csv")


def test_abandoning_takes_a_second_press(armed):
    armed.click("#disarm")
    armed.click("text=Abandon test…")
    expect(armed.locator("#remark")).to_contain_text("Abandon this test?")
    assert state_on(armed) == "ready"
    armed.click("#abandon")
    wait_until(armed, "abandoned")


def test_a_page_that_falls_silent_disarms_the_rig(start_console, open_page, tmp_path):
    console = start_console(tmp_path, *small_plan_flags(tmp_path), "--silence-limit", "2")

    def until_disarmed():
        # The journal is there from ARM until the card has stopped, so this asks no browser.
        wait_for(lambda: not list(tmp_path.glob("*.journal")))

    with contextlib.closing(Cable(console.port)) as cable:
        page = open_page(cable.url)
        arm(page)
        with frozen(page):
            until_disarmed()
        wait_until(page, "ready")
        expect(page.locator("#alarms")).to_contain_text("disarmed, because the controlling page")

        arm(page)
        # A headless page is never hidden, so do what hiding does: put off its next frame.
        page.evaluate("() => { window.draw = requestAnimationFrame; requestAnimationFrame = f => { window.due = f } }")
        until_disarmed()
        page.evaluate("() => { requestAnimationFrame = draw; window.due?.() }")
        wait_until(page, "ready")

        arm(page)
        cable.cut()
        press_regardless(page, "fire")
        expect(page.locator("body")).to_have_class(re.compile("vl-lost"))
        until_disarmed()
        cable.mend()
        wait_until(page, "ready")
        expect(page.locator("body")).not_to_have_class(re.compile("vl-lost"))
        assert not list(tmp_path.glob("*.parquet"))
        page.close()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize(("number", "reason"), [(signal.SIGINT, "Ctrl-C"), (signal.SIGTERM, "SIGTERM")])
def test_a_signal_while_armed_aborts_before_the_console_ends(start_console, open_page, tmp_path, number, reason):
    console = start_console(tmp_path, *small_plan_flags(tmp_path))
    page = open_page(console.url)
    arm(page)
    console.process.send_signal(number)
    assert wait_for(console.process.poll) == 1
    assert reason in logged(console, "shot")[-1]["reason"]
    assert "may hold fuel" in console.output
    expect(page.locator("body")).to_have_class(re.compile("vl-lost"))
    page.click("#abort")
    expect(page.locator(".q-notification")).to_contain_text("ABORT was not confirmed")
