"""SVG elements as text. Only `text` and `tip` take a user's words, and both escape them."""

from colorsys import hls_to_rgb
from html import escape
from typing import Any

from openshop.exports.timetable import label

# Okabe and Ito's colours, which stay apart with any kind of colour blindness.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444")
INK, MUTED, FAINT, ALERT = "#1c2733", "#566573", "#e3e8ed", "#c1121f"
WIDTH = 960
CHARACTER = 6.8  # the width of one, near enough, at the pictures' font size


def colour(machine: int) -> str:
    """Past those seven, hues go round by the golden angle. The dashboard has the same rule."""
    if machine < len(_COLOURS):
        return _COLOURS[machine]
    parts = hls_to_rgb(machine * 137.5 % 360 / 360, 0.34 + 0.1 * (machine % 3), 0.62)
    return "#" + bytes(round(255 * part) for part in parts).hex()


def paler(fill: str) -> str:
    return "#" + bytes(round(255 - 0.35 * (255 - part)) for part in bytes.fromhex(fill[1:])).hex()


def ink_on(fill: str) -> str:
    red, green, blue = bytes.fromhex(fill[1:])
    return "#000" if 0.1 * red + 0.85 * green + 0.05 * blue > 125 else "#fff"


def element(name: str, *children: str, **attributes: Any) -> str:
    """Underscores in an attribute's name become hyphens; None leaves it out."""
    written = "".join(
        f' {key.strip("_").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{''.join(children)}</{name}>" if children else f"<{name}{written}/>"


def text(words: object, x: float, y: float, **attributes: Any) -> str:
    return element("text", escape(label(words)), x=x, y=y, **attributes)


def tip(words: object) -> str:
    return element("title", escape(label(words)))


def picture(title: str, width: float, height: float, *children: str, **attributes: Any) -> bytes:
    frame = {"width": width, "height": height}
    style = {"font_family": "system-ui, sans-serif", "font_size": 12, "fill": INK}
    content = (tip(title), element("rect", fill="#fff", **frame), *children)
    root = {"xmlns": "http://www.w3.org/2000/svg", "viewBox": f"0 0 {width:g} {height:g}", "role": "img"}
    return element("svg", *content, **root, **frame, **style, **attributes).encode()


def _value(value: Any) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".") if isinstance(value, float) else escape(label(value, 10**9))
