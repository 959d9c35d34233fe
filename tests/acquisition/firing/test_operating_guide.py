from pathlib import Path

from ventlab.acquisition import State
from ventlab.acquisition.simulation.rehearsal import FAULTS
from ventlab.rigs.wiring import LineWiring

DOCS = Path(__file__).parents[3] / "docs"
GUIDE = "".join((DOCS / page).read_text(encoding="utf-8") for page in ("operating.md", "tutorial-firing.md"))


def test_every_state_and_fault_is_described(ventlab):
    assert [name for name in (*State, *FAULTS) if f"`{name}`" not in GUIDE] == []
    listed = "".join(ventlab("run", "--help").stdout.split())
    assert all(fault in listed for fault in FAULTS)


def test_every_line_is_described():
    page = (DOCS / "wiring.md").read_text(encoding="utf-8")
    assert [name for name in LineWiring.model_fields if name not in page] == []
