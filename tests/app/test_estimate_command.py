import pytest

TEST = ["--rig", "leeds-10l", "--fuel", "methane", "--percent", 10, "--ignition", "end", "--kv", 10.9]


def test_predict_adds_the_estimate_and_says_what_it_is_for(ventlab):
    line = ventlab("predict", *TEST, "--json").lines[-1]
    assert line["method"] == "estimate" and line["low_bar"] < 0.128 < line["high_bar"]
    assert ventlab("predict", *TEST, "--method", "estimate", "--json").lines == [line]
    assert "not for sizing a real vent" in ventlab("predict", *TEST).stdout


def test_it_learns_from_the_tables_that_analyse_writes(ventlab):
    ventlab("simulate", *TEST, "--out", "shots")
    [shot] = ventlab("analyse", "shots", "--out", "out", "--no-report", "--json").lines
    for table in ("out", "out/results.csv", "out/results.xlsx", "out/results.parquet"):
        [line] = ventlab("predict", *TEST, "--method", "estimate", "--learn-from", table, "--json").lines
        assert line["p_red_bar"] == pytest.approx(shot["p_max_bar"], rel=0.02)
        assert line["notes"][0] == "learnt from 1 simulated test"
        assert line["high_bar"] < 2 * line["low_bar"]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (["predict", "--learn-from", "absent.csv"], "absent.csv"),
        (["predict", "--learn-from", "a.csv", "--method", "nfpa68"], "only the estimate learns"),
        (["size", "--pred", 0.1, "--method", "estimate"], "sizes no vent"),
        (["predict", "--phi", 1], "keep one"),
        (["predict", "--spark-x", 2], "outside a vessel"),
    ],
)
def test_a_wrong_call_is_named(ventlab, call, said):
    done = ventlab(*call, *TEST, "--json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert said in done.stderr
