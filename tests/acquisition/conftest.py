import pytest

_EXPLOSIONS = {}


@pytest.fixture(autouse=True)
def _explosions_are_reused(request, monkeypatch):
    """Working one out takes longer than all the rest of a test of the sequence. The twin's own tests get new ones."""
    if request.path.parent.name == "simulation":
        return
    from ventlab.physics import twin

    explode = twin.explode

    def reused(setup, rng):
        given = setup.conditions
        key = (setup.rig.name, given.fuel, round(given.percent), given.kv)
        if key not in _EXPLOSIONS:
            _EXPLOSIONS[key] = explode(setup, rng)
        return _EXPLOSIONS[key]

    monkeypatch.setattr(twin, "explode", reused)
