import pytest

from service.keys import digest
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


@pytest.mark.parametrize(
    "key", ["plain-key-0123456789", "with:a-colon-0123456789", "a-long-key-0123456789:x"]
)
def test_a_bare_key_keeps_the_owner_under_which_its_work_is_stored(key):
    assert read_settings({"OPENSHOP_API_KEYS": key}).api_keys.find(digest(key)).owner == digest(key)


@pytest.mark.parametrize("keys", ["acme:short", "a:one-key-0123456789,b:one-key-0123456789"])
def test_a_short_key_or_one_of_two_owners_is_refused(keys):
    with pytest.raises(SettingError, match="OPENSHOP_API_KEYS"):
        read_settings({"OPENSHOP_API_KEYS": keys})


def test_owners_have_equal_shares_unless_one_is_set():
    keys = {"OPENSHOP_API_KEYS": "a:first-0123456789,a:second-0123456789,third-0123456789"}
    assert read_settings({}).owner_share == 1
    assert read_settings(keys).owner_share == 0.5
    assert read_settings(keys | {"OPENSHOP_OWNER_PERCENT": "80"}).owner_share == 0.8
