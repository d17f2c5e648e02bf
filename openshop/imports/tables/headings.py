"""What a heading says: its words, and the unit that it names."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from openshop.imports.tables.words import IN, INNER_UNITS, PLURAL_UNITS, UNIT_ENDINGS, UNITS, WORDS

_WORD = re.compile(r"[^\W_]+")
# Where words meet without a space, as in TimeWindowStart1 and TWEnd.
_HUMP = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[A-Za-z]{2})(?=\d)|(?<=\d)(?=[A-Za-z]{2})"
)
_BRACKETS = re.compile(r"[\s_]*[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.*?)([\s_,/:-]+|(?<=[a-z])(?=[A-Z]))([^\W\d_]+)\.?", re.DOTALL)
_SPEED = re.compile(r"(?<![^\W_])(km/h|km/u|kmh|kph|mph|км/ч)\b", re.IGNORECASE)
_CLOCKS = {
    "h mm": "h:mm",
    "hh mm": "h:mm",
    "std min": "h:mm",
    "чч мм": "h:mm",
    "m ss": "m:ss",
    "mm ss": "m:ss",
}


def folded(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))


def words_of(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(folded(text)))


def key_of(name: str) -> str:
    """What is left of a name without its case, accents, spacing and punctuation."""
    return "".join(words_of(name))


def place_key(name: str) -> str:
    """The same for a name in any case, accents and spacing. Numbers keep their signs and points."""
    return " ".join(words_of(name)) if any(map(str.isalpha, name)) else name


def parts_of(text: str) -> list[str]:
    """The names in a list such as "gas; electric" or "['gas', 'oil']"."""
    return [name for part in re.split(r"[,;|/+&\n]", text) if (name := part.strip(" \t\r[]{}'\""))]


UNIT_OF = {folded(name): unit for unit, names in UNITS.items() for name in names.split()}
_INNER = folded(INNER_UNITS).split()
_PLURALS = tuple(folded(PLURAL_UNITS).split())


@cache
def _patterns(concept: str) -> tuple[set[str], re.Pattern[str]]:
    words = folded(WORDS[concept]).split()
    return set(words), re.compile("|".join(word.replace("*", r"\w*") for word in words))


@lru_cache(100_000)
def means(word: str, *concepts: str) -> bool:
    """For one folded word."""
    return any(_patterns(concept)[1].fullmatch(word) for concept in concepts)


class Heading(NamedTuple):
    text: str
    name: str  # without its unit
    unit: str | None
    clock: str | None  # "h:mm" or "m:ss"
    words: tuple[str, ...]  # of the name, before any brackets

    def is_(self, *concepts: str) -> bool:
        """The whole name is such a word."""
        key = "".join(self.words)
        if len(self.words) == 1:
            return means(key, *concepts)
        return any({key, key + "*"} & _patterns(concept)[0] for concept in concepts)

    def has(self, *concepts: str) -> bool:
        pairs = {first + second for first, second in pairwise(self.words)}
        return (
            self.is_(*concepts)
            or any(means(word, *concepts) for word in self.words)
            or any({pair, pair + "*"} & _patterns(concept)[0] for concept in concepts for pair in pairs)
        )

    def without(self, *concepts: str) -> "Heading":
        """Nor with a number: "Start time 2" without "duration" is "Start"."""
        kept = (word for word in self.words if not (word.isdecimal() or means(word, *concepts)))
        return self._replace(words=tuple(kept))

    @property
    def in_full(self) -> "Heading":
        """With the words of its unit and its brackets."""
        return self._replace(words=words_of(_HUMP.sub(" ", self.text)))

    @property
    def end(self) -> str | None:
        """Which end of a stretch of time it names: from, until, start_by or due."""
        core = self.without("duration", "date")
        for role in ("start_by", "due", "until", "from"):
            if core.is_(role):  # as a whole, since "Not after" is no "after"
                return role
        if core.has("due"):
            return "due"
        # A short word is often a preposition, as in "Hora de fin" and "Time to repair".
        long = [word for word in core.words if len(word) > 2 and word != "van"]
        for words in (long, core.words[-1:], core.words[:1]):
            opens, closes = (any(means(word, role) for word in words) for role in ("from", "until"))
            if core.has("start_by"):
                return "until" if closes else "start_by"
            if opens or closes:
                return None if opens and closes else "from" if opens else "until"
        return None

    @property
    def is_trade(self) -> bool:
        """As "Floor laying" is, and "Cost of repair" is not."""
        words = [word for word in self.words if not word.isdecimal()]
        return len(words) == 2 and means(words[1], "work") and not means(words[0], "money")

    @property
    def only_unit(self) -> bool:
        return self.unit is not None and all(word in UNIT_OF or word in IN.split() for word in self.words)


@lru_cache(4096)
def read_heading(cell: str) -> Heading:
    text = " ".join(unicodedata.normalize("NFKC", cell[:300].replace("№", "No")).split())
    text = text.lstrip("%# ") or text
    found = (
        (text, "other", None)
        if _SPEED.search(text)
        else _unit_in_brackets(text) or _unit_at_an_end(text) or _unit_within(text)
    )
    name, unit, clock = found or (text, None, None)
    name = name.strip() or text
    plain = _BRACKETS.sub(" ", name).strip() or name
    words = words_of(_HUMP.sub(" ", plain)) + ("no",) * plain.endswith("#")
    return Heading(text, name, "other" if not unit and re.search("[€$£₽%]", text) else unit, clock, words)


def _unit_in_brackets(text: str) -> tuple[str, str | None, str | None] | None:
    for found in _BRACKETS.finditer(text):
        name = text[: found.start()] + text[found.end() :]
        words = [word for word in words_of(found[1]) if word not in IN.split()]
        if clock := _CLOCKS.get(" ".join(words)):
            return name, None, clock
        units = {UNIT_OF[word] for word in words if word in UNIT_OF and (len(word) > 1 or len(words) == 1)}
        if len(units) == 1 and len(words) <= 3 and not re.search(r"\b\d|/", found[1]):
            return name, units.pop(), None
    return None


def _unit_within(text: str) -> tuple[str, str, None] | None:
    """Not as in "24 hours line" or "After hours team", nor "Std" without its dot, which is "standard"."""
    words = ("", *words_of(re.sub(r"(?i)\bstd\b(?![./])", "", text)))
    units = {
        UNIT_OF[word]
        for before, word in pairwise(words)
        if word in _INNER and not (before.isdecimal() or means(before, "times_of_day"))
    }
    return (text, units.pop(), None) if len(units) == 1 else None


def _unit_at_an_end(text: str) -> tuple[str, str, None] | None:
    if last := _LAST_WORD.fullmatch(text):
        name, gap, word = last.groups()
        # "Crew H" and "Team s" are names, "survey h" and "survey_s" are not.
        plain = len(word) > 1 or word in "hч" or (gap.strip() and word.islower())
        device = word == "meter" and gap == " " and not name.endswith(" in")  # "Gas meter"
        if plain and name and not device and (unit := UNIT_OF.get(folded(word))) and folded(word) != "second":
            return re.sub(rf"[\s_]({'|'.join(IN.split())})$", "", name), unit, None
    words = words_of(text)
    if len(words) == 1 and len(words[0]) > 1 and words[0] in UNIT_OF and words[0] != "second":
        return text, UNIT_OF[words[0]], None
    if words and words[0] in _PLURALS:
        return re.sub(r"^[^\W_]+[\W_]*", "", text), UNIT_OF[words[0]], None
    last_word = words[-1] if words else ""
    return next(((text, unit, None) for end, unit in UNIT_ENDINGS.items() if last_word.endswith(end)), None)
