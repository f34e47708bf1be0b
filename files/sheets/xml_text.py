"""The characters that XML forbids, and a workbook's codes for them, such as _xFFFF_."""

import re

FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NEEDS_A_CODE = re.compile(rf"{FORBIDDEN.pattern}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{FORBIDDEN.pattern}))")
# Only what a name can need: openpyxl has half decoded the texts of other programs already.
_CODE_IN_A_NAME = re.compile("_x(005F|FFFE|FFFF)_")


def escaped(text: str) -> str:
    """An underscore gets a code too, where a spreadsheet would take it for the start of one."""
    return _NEEDS_A_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    return _CODE_IN_A_NAME.sub(lambda found: chr(int(found[1], 16)), text)
