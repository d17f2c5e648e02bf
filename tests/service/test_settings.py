import pytest

from service.settings import SettingError, read_settings

TILES = {
    "OPENSHOP_TILE_URL": "https://{s}.tiles.example:8443/{z}/{x}/{y}{r}.png?key=1",
    "OPENSHOP_TILE_ATTRIBUTION": "© Us",
}


def test_the_pages_policy_gets_only_the_tiles_origin():
    assert read_settings(TILES).tiles.origin == "https://*.tiles.example:8443"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TILE_URL", "https://tiles.example/{z}/{x}.png"),
        ("TILE_URL", "https://tiles.example/{z}/{x}/{y}.png?key={key}"),
        ("TILE_URL", "https://a;script-src=*/{z}/{x}/{y}"),
        ("TILE_ATTRIBUTION", ""),
        ("EMBED_ORIGINS", "*"),
        ("EMBED_ORIGINS", "dispatch.example"),
        ("EMBED_ORIGINS", "https://dispatch.example/board"),
        ("EMBED_ORIGINS", "https://dispatch.example; script-src *"),
    ],
)
def test_a_setting_that_would_not_work_in_a_browser_is_refused_by_name(name, value):
    with pytest.raises(SettingError, match=name):
        read_settings(TILES | {f"OPENSHOP_{name}": value})
