"""From bytes to text.

A statistical detector needs more than the few names in a small table. So where a file has no mark
we weigh how much the three usual readings look like words, and chardet overrules that only clearly.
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
_CODE_PAGES = ["cp1250", "cp1252", "cp1254", "cp1257", "cp932", "cp949", "big5", "gb18030"]
_OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
# chardet's name for a usual reading, and the lead that another needs. A few hanzi pass for Korean.
_CLEAR_LEAD: dict[str | None, tuple[str, float]] = {
    "cp1252": ("cp1252", 1.6),
    "gbk": ("gb18030", 5),
}
_COMMON_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœšž"
_COMMON_SIGNS = "°µ²³½×–—\u2019“”„€§·®ºª«»\xa0"


def decode_text(content: bytes, encoding: str | None) -> tuple[str, str, tuple[str, ...]]:
    """The text with plain line ends, the encoding that it was read in, and any warning."""
    known = encoding or _marked(content)
    encoding = known or _guessed(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"there is no text encoding {quoted(encoding)}") from None
    except ValueError as error:
        place = f"byte {error.start + 1}" if isinstance(error, UnicodeDecodeError) else "it"
        raise InputError(f"{place} is not {encoding}; name the encoding with --encoding") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("it is neither text nor a workbook; if it is text, add --encoding")
    notes: tuple[str, ...] = ()
    if not known and encoding != "utf-8":
        names = ", ".join(
            list(dict.fromkeys(_foreign_words(content).decode(encoding, "ignore").split()))[:3]
        )
        notes = (
            f"warning: its encoding is guessed as {encoding}, which gives {quoted(names)}; if that "
            "is wrong, name it with --encoding",
        )
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding, notes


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
    usual = min(oddities, key=oddities.__getitem__, default=None)
    return "utf-8" if usual == "utf-8" else _detected(content, usual) or usual or "utf-8"


def _detected(content: bytes, usual: str | None) -> str | None:
    import chardet

    words = _foreign_words(content)
    has_latin_words = 2 * len(re.findall(rb"[a-z]{2}\S*", words)) > words.count(b" ") + 1
    pages = _CODE_PAGES + _OTHER_ALPHABETS * (not has_latin_words)
    found = chardet.detect_all(words, ignore_threshold=True, include_encodings=pages)
    scores = {codecs.lookup(f["encoding"]).name: f["confidence"] for f in found if f["encoding"]}
    own, lead = _CLEAR_LEAD.get(usual, ("", 0))
    if usual == "cp1252" and re.fullmatch(f"(?i)[ -~{_COMMON_LETTERS}]*", words.decode(usual)):
        lead *= 2
    least = max(lead * scores.get(own, 0), 0.04) if usual else 0
    for encoding in (name for name, score in scores.items() if score > least):
        with suppress(UnicodeDecodeError):
            content.decode(encoding)
            return encoding
    return None


def _foreign_words(content: bytes) -> bytes:
    """Numbers and English headings would only dilute the evidence."""
    first = re.search(rb"[\x80-\xff]", content)
    sample = content[max(0, (first.start() if first else 0) - 100) :][:_SAMPLE]
    words = (word for word in re.split(rb"[\x00-\x3f]+", sample) if not word.isascii())
    return b" ".join(dict.fromkeys(words))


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
