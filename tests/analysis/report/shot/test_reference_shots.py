import pytest

from support.figure_checks import check_layout, texts
from ventlab.analysis import analyse
from ventlab.analysis.report import plot
from ventlab.analysis.report.shot.figures import figure_names
from ventlab.traces import load_shot
from ventlab.traces.logs.table import read_log


@pytest.mark.parametrize("folder", ["cases", "measured"])
def test_every_finding_of_a_reference_shot_is_labelled_and_no_label_collides(shared_data, folder):
    rows = read_log(shared_data / folder / "tests.csv")
    assert rows
    for row in rows:
        result = analyse(load_shot(row.paths, rig=row.rig, conditions=row.conditions, **row.reading))
        figures = {
            name: plot(result, name) for name in {"pressure", "probes", "flame_speeds"} & {*figure_names(result)}
        }
        found = [name for name, finding in (result.peaks | result.arrivals).items() if finding]
        assert set(found) <= set(" ".join(texts(figures["pressure"])).replace("?", "").split()), row.file
        for figure in figures.values():
            check_layout(figure)
