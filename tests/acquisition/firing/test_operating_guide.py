from pathlib import Path

from ventlab.acquisition import State
from ventlab.acquisition.simulation.rehearsal import FAULTS
from ventlab.rigs.procedure import ManualSteps, Procedure
from ventlab.rigs.wiring import GaugeWiring, LineWiring

DOCS = Path(__file__).parents[3] / "docs"
GUIDE = (DOCS / "operating.md").read_text(encoding="utf-8")


def test_every_state_fault_and_manual_step_is_described(ventlab):
    assert [name for name in (*State, *FAULTS, *ManualSteps.model_fields) if f"`{name}`" not in GUIDE] == []
    listed = "".join(ventlab("run", "--help").stdout.split())
    assert all(fault in listed for fault in FAULTS)


def test_each_default_is_the_one_in_force():
    for name, default in Procedure().model_dump(exclude={"steps"}, exclude_none=True).items():
        assert f"| `{name}` | {default:g} |" in GUIDE


def test_every_wiring_setting_is_described():
    page = (DOCS / "wiring.md").read_text(encoding="utf-8")
    assert [name for name in (*LineWiring.model_fields, *GaugeWiring.model_fields) if f"`{name}`" not in page] == []
