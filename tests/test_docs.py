"""The manual is run as a reader would run it: page by page, in a folder that holds the sample shots.

`console` and `python` blocks are run. A `toml` or `csv` block whose first line is "# NAME" is saved under that name.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "raw_data_samples" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NAMED_FILE = re.compile(r"# ([\w./-]+\.(?:toml|csv))\n")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def text_of(page):
    return page.read_text(encoding="utf-8")


def commands(block):
    lines = re.findall(r"^\$ (.*)$", block.replace("\\\n", " "), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(console|python)", text_of(page))], ids=lambda page: page.name
)
def test_its_examples_run(page, ventlab, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "raw_data_samples", tmp_path / "raw_data_samples")
    if "`docs/other-lab`" in text_of(page):
        shutil.copytree(ROOT / "docs" / "other-lab", tmp_path, dirs_exist_ok=True)
    names = {}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(compile(block, str(page), "exec"), names)
        elif language == "console":
            for program, *arguments in commands(block):
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                    continue
                assert program == "ventlab", f"only ventlab's own commands can be run here, not {program}"
                done = ventlab(*arguments)
                assert done.exit_code == 0, f"ventlab {shlex.join(arguments)}\n{done.output}"
        elif named := NAMED_FILE.match(block):
            Path(named[1]).write_text(block, encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page
def test_its_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text_of(page))):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@each_page
def test_the_commands_that_cannot_be_run_here_have_real_flags(page, ventlab):
    code = "".join(block for _, block in BLOCK.findall(text_of(page)))
    for command, rest in re.findall(r"^(?:\$ )?ventlab ([a-z]+)((?: .*)?)$", code, re.MULTILINE):
        usage = ventlab(command, "--help")
        assert usage.exit_code == 0, command
        assert [flag for flag in re.findall(r"--[a-z-]+", rest) if flag not in usage.output] == []


def test_the_manuals_index_lists_every_page():
    index, docs = text_of(ROOT / "docs" / "index.md"), ROOT / "docs"
    names = [page.relative_to(docs).as_posix() for page in PAGES[2:]]
    assert [name for name in names if f"]({name})" not in index] == ["index.md"]


def test_the_tutorial_gives_what_it_shows(ventlab, tmp_path):
    page = text_of(ROOT / "docs" / "tutorial.md")
    shutil.copytree(ROOT / "docs" / "other-lab", tmp_path, dirs_exist_ok=True)
    for _, block in BLOCK.findall(page):
        if named := NAMED_FILE.match(block):
            Path(named[1]).write_text(block, encoding="utf-8")
    drafted = ventlab("init", "draft.toml", "--from", "run1.csv")
    analysed = ventlab("analyse", "--log", "tests.csv", "--pressure-unit", "kPa", "--no-report")
    printed = [line.split() for line in (drafted.stdout + analysed.stdout).splitlines()]
    shown = [line for language, block in BLOCK.findall(page) if language == "text" for line in block.splitlines()]
    assert [line for line in shown if line.split() not in printed] == []
