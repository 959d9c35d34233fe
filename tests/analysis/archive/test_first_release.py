"""The files in format_1/ were written by the first release, for the trace that `write_trace` makes."""

import json
import shutil
from pathlib import Path

from support.archives import write_trace
from ventlab.analysis import Result
from ventlab.analysis.result.result import ANALYSIS_VERSION

STORED = Path(__file__).with_name("format_1")


def holds(new, old):
    if isinstance(old, dict):
        return all(holds(new[name], value) for name, value in old.items())
    return all(holds(*pair) for pair in zip(new, old, strict=True)) if isinstance(old, list) else new == old


def test_its_result_opens_whole():
    old = json.loads((STORED / "a.result.json").read_bytes())["result"]
    assert holds(Result.model_validate(old).to_dict(), old)


def test_its_results_are_made_again_under_the_same_name_with_its_corrections(ventlab):
    write_trace("a.csv"), write_trace("out/results.csv"), Path("out/shots").mkdir()
    shutil.copy(STORED / "a.csv.corrections.toml", ".")
    shutil.copy(STORED / "a.result.json", "out/shots")
    shutil.copy(STORED / "mark.json", "out/.ventlab-results.json")
    test = ("--fuel", "methane", "--percent", 10, "--kv", 5, "--volume", 0.01)
    (line,) = ventlab("analyse", "a.csv", *test, "--no-report", "--out", "out", "--json").lines
    assert (line["analysis_version"], line["peaks"]["Pext"]["basis"]) == (ANALYSIS_VERSION, "manual")
    assert [path.name for path in Path("out/shots").iterdir()] == ["a.result.json"]
    assert "cause_confidence" in Path("out/results.csv").read_text(encoding="utf-8")
