import pytest

from support.consoles import PATIENCE_S, Console


@pytest.fixture(scope="module")
def start_console(tmp_path_factory):
    """`start_console(folder, *flags)` gives a running Console, which lasts until the module's last test."""
    started = []

    def start(folder, *arguments):
        started.append(Console(folder, arguments, tmp_path_factory.mktemp("console") / "output.txt"))
        return started[-1]

    yield start
    for console in started:
        console.stop()
    for console in started:
        assert "Traceback" not in console.output, console.output


@pytest.fixture(scope="module")
def spare_pages(browser):
    """Opening a window costs Chromium more than most tests do, so each is wiped and used again."""
    return []


@pytest.fixture
def open_page(browser, spare_pages):
    """`open_page(url)` gives a connected page in a browser of its own. A script error or an outside load fails."""
    pages, faults = [], []
    listeners = {
        "pageerror": lambda error: faults.append(str(error)),
        "console": lambda line: "Content Security Policy" in line.text and faults.append(line.text),
    }

    def open_(url, width=1366, height=768):
        pages.append(page := spare_pages.pop() if spare_pages else browser.new_context().new_page())
        page.set_viewport_size({"width": width, "height": height})
        page.set_default_timeout(1000 * PATIENCE_S / 2)
        for event, listener in listeners.items():
            page.on(event, listener)
        page.goto(url)
        page.wait_for_function("window.ventlab?.shown")
        return page

    yield open_
    for page in pages:
        if page.context.pages != [page]:  # the test closed it, or left another open
            page.context.close()
            continue
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
        page.evaluate("""() => {
            onbeforeunload = null;
            addEventListener("pagehide", () => [sessionStorage, localStorage].forEach((storage) => storage.clear()));
        }""")
        page.goto("about:blank")
        page.context.clear_cookies()
        spare_pages.append(page)
    assert not faults
