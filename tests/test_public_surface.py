from support.public_surface import pinned, surface


def test_no_released_name_argument_key_or_flag_has_gone():
    assert sorted(set(pinned()) - set(surface())) == []
