import operator
import os
import time

import pytest

from ventlab.app.console.state.analysis_process import AnalysisProcess, Kept, ProcessStopped
from ventlab.rigs import VentlabError, load_rig


@pytest.fixture
def process():
    process = AnalysisProcess("test")
    yield process
    process.close()


def test_work_is_done_elsewhere_and_each_failure_is_a_message(process):
    elsewhere = process.submit(os.getpid).result()
    assert elsewhere != os.getpid()
    with pytest.raises(VentlabError, match="no-such-rig"):
        process.submit(load_rig, "no-such-rig").result()
    with pytest.raises(VentlabError, match=r"ventlab itself failed \(ZeroDivisionError"):
        process.submit(operator.truediv, 1, 0).result()
    assert process.submit(os.getpid).result() == elsewhere


def test_a_stopped_process_starts_again_and_never_passes_off_a_fresh_object_as_the_changed_one(process):
    changed, unchanged = Kept(process, list, "ab"), Kept(process, list, "ab", holds_no_changes=True)
    changed.submit(list.append, "c")
    assert (changed.submit(len).result(), unchanged.submit(len).result()) == (3, 2)
    with pytest.raises(ProcessStopped):
        process.submit(os._exit, 1).result()
    assert unchanged.submit(len).result() == 2
    with pytest.raises(VentlabError, match="Reload the page"):
        changed.submit(len).result()


def test_closing_ends_the_job_under_way_and_those_that_wait(process):
    jobs = [process.submit(time.sleep, 600) for _ in range(2)]
    process.close()
    assert all(isinstance(job.exception(timeout=100), VentlabError) for job in jobs)
