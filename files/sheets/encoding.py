"""From bytes to text.

Statistical detectors need more than the few names in a small table, so where a file has no mark we
weigh how much each reading looks like words.
"""

import codecs
import re
from contextlib import suppress

from bhfsp.instances import InputError, quoted

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE = 20_000
_COMMON_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœšž"
_COMMON_SIGNS = "°µ²³½×–—\u2019“”„€§·®ºª«»\xa0"


def decode_text(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text with plain line ends, and the encoding that it was read in."""
    encoding = encoding or _marked(content) or _guessed(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"there is no text encoding {quoted(encoding)}") from None
    except ValueError as error:
        place = f"byte {error.start + 1}" if isinstance(error, UnicodeDecodeError) else "it"
        raise InputError(f"{place} is not {encoding}; name the encoding with --encoding") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("it is neither text nor an xlsx workbook; if it is text, add --encoding")
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = (content[start:_SAMPLE:2].count(0) for start in (0, 1))
    if max(even, odd) > min(len(content), _SAMPLE) / 10:  # the upper halves of digits and commas
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(content: bytes) -> str:
    if not (foreign := re.search(rb"[\x80-\xff]", content)):
        return "utf-8"
    begin = content.rfind(b"\n", 0, foreign.start()) + 1
    sample, oddities = content[begin : foreign.start() + _SAMPLE][-2 * _SAMPLE :], {}
    for encoding, oddity in (
        ("utf-8", _odd_in_utf8),
        ("cp1252", _odd_in_latin),
        ("gbk", _odd_in_gbk),
    ):
        with suppress(UnicodeDecodeError):
            content.decode(encoding)
            runs = re.finditer(
                r"(?s)(?<=(.))([^\0-\x7f]+)(?=(.))", f" {sample.decode(encoding, 'ignore')} "
            )
            oddities[encoding] = sum(oddity(*run.groups()) for run in runs)
    return min(oddities, key=oddities.__getitem__, default="utf-8")


# Each of these rates a run of characters beyond ASCII, given the characters around it.


def _odd_in_utf8(before: str, run: str, after: str) -> float:
    """Other encodings pass for UTF-8 by chance only, and then as stray letters of mixed scripts."""
    in_a_word = (before.isalpha() or after.isalpha()) and max(run) < "\u0250"
    one_script = len(run) > 2 and len({ord(character) >> 7 for character in run}) == 1
    strays = [c for c in run if "\u0100" <= c < "\u0800" and not "α" <= c <= "ω"]
    return 0 if in_a_word or one_script else 3.5 * len(strays)


def _odd_in_latin(before: str, run: str, after: str) -> float:
    oddity: float = len(run) - 1
    for previous, character in zip(before + run, run, strict=False):
        if character.lower() in _COMMON_LETTERS:
            oddity += 1 if character.islower() else 1.5 + 2 * previous.islower()
        else:
            oddity += 2 if character in _COMMON_SIGNS else 3 if character.isalpha() else 5
    return oddity + 2 * (len(run) > 1 and not (before.isalpha() or after.isalpha()))


def _odd_in_gbk(before: str, run: str, after: str) -> float:
    oddity = 2 * before.islower() + 2 * after.islower() + 3 * (before.isalpha() and after.isalpha())
    for lead, trail in (character.encode("gbk") for character in run):
        # GB 2312 has its signs and its 3,755 commonest characters in these rows.
        oddity += 8 if min(lead, trail) < 0xA1 else 3 if lead <= 0xD7 else 6
    return oddity
