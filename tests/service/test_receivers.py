import pytest

from service.receivers import Refused, Target, listed_target
from service.settings import SettingError, read_settings
from tests.receiver import SECRET

HOSTS = read_settings(
    {"OPENSHOP_WEBHOOK_HOSTS": "App.example, b.example:443,[::1]:81", "OPENSHOP_WEBHOOK_SECRET": SECRET}
).webhook_hosts


@pytest.mark.parametrize(
    ("url", "target"),
    [
        ("HTTP://APP.example:9/a%20b?c=d#e", Target("http://APP.example:9/a%20b?c=d", "app.example:9")),
        ("https://b.example", Target("https://b.example/", "b.example:443")),
        ("http://[::1]:81/", Target("http://[::1]:81/", "::1:81")),
    ],
)
def test_a_listed_host_is_taken(url, target):
    assert listed_target(url, HOSTS) == target


@pytest.mark.parametrize(
    "url",
    [
        "",
        "app.example/hush",
        "ftp://app.example/hush",
        "http://b.example/hush",
        "http://app.example.other.example/hush",
        "http://other.example#@app.example/hush",
        "http://app.example@other.example/hush",
        "http://me:hush@app.example/",
        "http://other.example\\@app.example/hush",
        "http://app.example/hush\r\nA: b",
        "http://app.example/hüsh",
        "http://app.example:0/",
        "http://app.example:99999/",
        "http://[::1/hush",
        "http://app.example/" + "hush" * 500,
    ],
    ids=lambda url: url[:45],
)
def test_any_other_url_is_refused_and_not_quoted(url):
    with pytest.raises(Refused) as caught:
        listed_target(url, HOSTS)
    assert "hush" not in str(caught.value)


@pytest.mark.parametrize(
    ("hosts", "secret", "name"),
    [
        ("https://app.example", SECRET, "HOSTS"),
        ("*", SECRET, "HOSTS"),
        ("app.example", "", "SECRET"),
        ("", "whsec_hush", "SECRET"),
        ("app.example", "hush" * 9, "SECRET"),
        ("app.example", "whsec_" + "hush" * 9 + "a", "SECRET"),
    ],
)
def test_a_bad_setting_is_named_and_not_quoted(hosts, secret, name):
    with pytest.raises(SettingError, match=f"OPENSHOP_WEBHOOK_{name}") as caught:
        read_settings({"OPENSHOP_WEBHOOK_HOSTS": hosts, "OPENSHOP_WEBHOOK_SECRET": secret})
    assert "hush" not in str(caught.value)
