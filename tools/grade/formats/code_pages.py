"""Decode text that Windows or an old Mac saved without naming its code page."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_BETWEEN_WORDS = re.compile(r"[\0-@\[-`{-\x7f\xa0‘’“”„–—…±×°€£«»\u3000、。，]")
_WESTERN = "[àèéÀÈÉ]|(?=.*[A-Za-z])[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽž]+"
_CENTRAL = "(?=.*[A-Za-z])[A-Za-zÀ-ÖØ-öø-ž]+"
_CYRILLIC = "[Ё-ЇА-яё-ї]+"
_EASTERN = {
    "cp932": "[A-Za-z々ぁ-ー一-龥]+",
    "cp949": "[A-Za-z가-힣]+",
    "gb2312": "[A-Za-z一-龥]+",
    "cp950": "[A-Za-z一-龥]+",
    "gbk": "[A-Za-z一-龥]+",
}
# What a word looks like in each code page. Of those that fit, the first is taken.
OF_ZIPS = {"cp850": _WESTERN, "cp852": _CENTRAL, "cp866": _CYRILLIC} | _EASTERN
OF_TABLES = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": _CYRILLIC,
    "cp1253": "[Ά-ώ]+",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1254": _CENTRAL,
} | _EASTERN
_GOOD_SHARE = 0.9  # of the words that must look right


class Guess(NamedTuple):
    page: str
    example: str  # a word as that code page spells it, for a person to check
    known_words: int  # how many of the expected words came out right
    share: float  # of the words that look like words
    backslashes: int

    @property
    def fits_well(self) -> bool:
        return self.known_words > 0 or self.share > _GOOD_SHARE

    @property
    def rank(self) -> tuple[int, float, int]:
        # In cp932 and its like, the byte of a backslash may be half a character.
        return self.known_words, self.share, -self.backslashes


def _looks_like_a_word(word: str, pattern: str) -> bool:
    # A wrong code page puts capitals in the middle of words.
    if not word.isupper() and any(letter.isupper() for letter in word[1:]):
        return False
    return bool(re.fullmatch(pattern, word))


def _assess(text: str, page: str, pattern: str, expected: set[str]) -> Guess:
    words = [word for word in _BETWEEN_WORDS.split(text) if not word.isascii()]
    backslashes = text.count("\\")
    if not words:  # only punctuation is foreign
        return Guess(page, "-", 0, 1.0, backslashes)
    share = sum(_looks_like_a_word(word, pattern) for word in words) / len(words)
    return Guess(page, words[0], len(expected.intersection(words)), share, backslashes)


def guess(content: bytes, pages: dict[str, str], names: Iterable[str] = ()) -> Guess:
    """Find the likeliest of `pages`.

    The best evidence is that `names`, which the text should hold, come out right.
    """
    expected = {word for name in names for word in re.findall(r"\w+", name)}
    guesses = []
    for page, pattern in pages.items():
        try:
            text = content.decode(page)
        except UnicodeError:
            continue
        guesses.append(_assess(text, page, pattern, expected))
    return max(guesses, key=lambda each: each.rank)
