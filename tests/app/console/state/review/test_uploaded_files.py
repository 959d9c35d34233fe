import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.archives import write_log, write_trace
from ventlab.app.console.state.review.folder_listing import CONSOLE_LOG, list_shots
from ventlab.app.console.state.review.loading import analysed
from ventlab.app.console.state.review.typed_conditions import columns_of, rig_choices, state, stated_for
from ventlab.app.console.state.review.uploaded_files import drop_files, safe_name
from ventlab.rigs import VentlabError
from ventlab.rigs.files import PRESETS


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "lab" / "archive"


@pytest.fixture
def trace(tmp_path_factory):
    return lambda **options: write_trace(tmp_path_factory.mktemp("sent") / "t.csv", **options).read_bytes()


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    "name", ["../../a.csv", "..\\..\\a.csv", "/tmp/a.csv", "C:a.csv", "a.csv:b", "NUL.csv", "a\0.csv", "é" * 300, ".."]
)
def test_a_name_cannot_steer_where_the_file_goes(tmp_path, folder, trace, name):
    (key,) = drop_files(folder, [(name, trace())])
    assert files_in(tmp_path) == [folder / key] and (folder / key).parents[1] == folder / "dropped"
    assert analysed(list_shots(folder)[key].job).p_max_bar == pytest.approx(0.1, rel=0.01)


@given(st.text() | st.text("./\\: a"))
def test_any_name_becomes_one_plain_name(name):
    safe = safe_name(name)
    assert safe and safe == safe.strip(" .") and not set(safe) & set('/\\:*?"<>|;\0') and len(safe.encode()) < 120


def test_nothing_is_overwritten(folder, trace):
    sent = [trace(peak_kpa=10), trace(peak_kpa=20)]
    keys = [key for data in sent for key in drop_files(folder, [("a.csv", data)])]
    assert [(folder / key).read_bytes() for key in keys] == sent


def test_the_channel_files_of_one_drop_are_one_shot(folder, trace):
    sent = [("s7_inside.csv", trace()), ("s7_outside.csv", trace(heading="outside [kPa]")), ("other.csv", trace())]
    listing = (keys := drop_files(folder, sent)) and list_shots(folder)
    assert [len(listing[key].job.paths) for key in keys] == [1, 2]
    state(folder, listing[keys[1]], {"fuel": "propane"})
    result = analysed(list_shots(folder)[keys[1]].job)
    assert (result.conditions.fuel, result.outside_channel) == ("propane", "outside")


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.csv.corrections.toml", b"[peaks]\nPfv = 0.01\n"),
        ("a.html", b"<p>"),
        ("tests.csv", b"file,fuel\n../../a.csv,hydrogen\n"),
        ("notes.txt", b"It went well.\n"),
        ("empty.csv", b""),
        ("A.CSV", b"1,2\n"),
    ],
)
def test_a_drop_with_anything_but_traces_keeps_nothing(tmp_path, folder, trace, name, data):
    with pytest.raises(VentlabError, match="nothing was kept"):
        drop_files(folder, [("a.csv", trace()), (name, data)])
    assert files_in(tmp_path) == []


def test_what_is_typed_serves_the_command_line_too(folder, trace, ventlab):
    column = b"\n".join(line.split(b",")[1] for line in trace(heading="p").splitlines())
    (key,) = drop_files(folder, [("bare.csv", column)])
    listed = list_shots(folder)[key]
    assert columns_of(listed) == ["p"]
    with pytest.raises(VentlabError, match="--rate"):
        analysed(listed.job)
    state(folder, listed, {"rate": "1 kHz", "unit": "bar"})
    typed = {"rate": "5 kHz", "unit": "kPa", "rig": "leeds-10l", "kv": "5,4", "pstat": "35 mbar"}
    state(folder, list_shots(folder)[key], typed)
    assert stated_for(folder, listed).items() >= typed.items()
    (line,) = ventlab("analyse", "--log", folder / CONSOLE_LOG, "--json", "--no-report").lines
    assert (line["p_max_bar"], line["t_max_s"]) == pytest.approx((0.1, 0.08), rel=0.01)
    assert (line["kv"], line["conditions"]["pstat_bar"]) == (5.4, 0.035)
    assert analysed(list_shots(folder)[key].job).p_max_bar == line["p_max_bar"]


@pytest.mark.parametrize(
    "typed",
    [{"unit": "stone"}, {"rate": "fast"}, {"kv": "5", "blockage": "0.6"}, {"rig": "../rig.toml"}, {"fuel": "=A1"}],
)
def test_what_cannot_be_used_is_not_kept(folder, typed):
    write_trace(folder / "a.csv")
    with pytest.raises(VentlabError):
        state(folder, list_shots(folder)["a.csv"], typed)
    assert not (folder / CONSOLE_LOG).exists()


def test_a_rig_file_in_the_archive_can_be_chosen(folder):
    write_trace(folder / "#1.csv")
    shutil.copy(PRESETS / "leeds-200l.toml", folder / "ours.toml")
    (folder / "plan.toml").write_text("[[tests]]\n")
    assert [name for name in rig_choices(folder) if name.endswith(".toml")] == ["ours.toml"]
    state(folder, list_shots(folder)["#1.csv"], {"rig": "ours.toml"})
    assert analysed(list_shots(folder)["#1.csv"].job).volume_m3 == pytest.approx(0.2, rel=0.05)


def test_a_laboratorys_own_log_is_not_overruled(folder):
    write_trace(folder / "a.csv")
    write_log(folder / "tests.csv", "file,fuel", "a.csv,methane")
    with pytest.raises(VentlabError, match=r"tests\.csv gives"):
        state(folder, list_shots(folder)["a.csv"], {"fuel": "propane"})


def test_edits_to_the_consoles_log_are_kept(folder):
    for name in ("a.csv", "b.csv"):
        write_trace(folder / name)
    write_log(folder / CONSOLE_LOG, "file,fuel,notes", "a.csv,methane,damp")
    for key in ("a.csv", "b.csv"):
        state(folder, list_shots(folder)[key], {"fuel": "propane"})
    jobs = [listed.job for listed in list_shots(folder).shots.values()]
    assert [(job.setup.conditions.fuel, job.remarks) for job in jobs] == [
        ("propane", {"notes": "damp"}),
        ("propane", {}),
    ]
    for lines in (["file;fuel", "./a.csv;methane"], ["file,gas", "./a.csv,methane"]):
        before = write_log(folder / CONSOLE_LOG, *lines).read_bytes()
        with pytest.raises(VentlabError, match="another layout"):
            state(folder, list_shots(folder)["a.csv"], {"fuel": "propane"})
        assert (folder / CONSOLE_LOG).read_bytes() == before
