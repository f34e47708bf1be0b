"""What calamine does not tell of a zipped workbook: its size, hidden rows and failed formulas.

It reads a formula that failed or was never computed as an empty cell, which could pass for "no due
date". So those cells are turned into text before it sees them.
"""

import html
import io
import re
import zipfile

from bhfsp.files.sheets.cells import UNSAVED
from bhfsp.instances import InputError, quoted

_XLSX_FACTOR = 4  # an .xlsx may unpack to this many times the limit on its file, an .ods to once
_SIDE_PARTS = 10  # of that, its texts or its styles may take one in so many
_MOST_PARTS = 10_000
_SHEET = re.compile(r".*worksheets/[^/]*\.xml")
_FORMULA = re.compile(
    rb"<c\b([^<>]*+)><f\b[^<>]*?(?:/>|>[^<]*+</f>)(?:<v>([^<]*+)</v>|<v ?/>)?</c>"
)
_HIDDEN = re.compile(rb'<(?:row|col) [^<>]*?\bhidden="(?:1|true)"')


def inspect(content: bytes, file_cap: int) -> tuple[bytes, set[str]]:
    """The workbook, mended where needed, and the titles of sheets with hidden rows or columns."""
    if not content.startswith(b"PK"):
        return content, set()
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        is_ods = "content.xml" in archive.namelist()
        _check_size(archive, file_cap * (1 if is_ods else _XLSX_FACTOR))
        mended, hidden = (_ods if is_ods else _xlsx)(archive)
        return _repacked(archive, mended) if mended else content, hidden
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib meet a damaged file with whatever comes up
        raise InputError(f"it is no sound workbook: {quoted(str(error))}") from None


def _check_size(archive: zipfile.ZipFile, cap: int) -> None:
    parts = archive.infolist()
    if len(parts) > _MOST_PARTS:
        raise InputError(f"it is past the limit of {_MOST_PARTS:,} parts")
    others = [p.file_size for p in parts if re.fullmatch(r"xl/[^/]*\.xml", p.filename)]
    for size, limit, what in (
        (sum(part.file_size for part in parts), cap, "it unpacks"),
        (max(others, default=0), cap // _SIDE_PARTS, "its texts or styles unpack"),
    ):
        if size > limit:
            raise InputError(f"{what} to {size / 1e6:,.0f} MB; the limit is {limit / 1e6:,.0f} MB")
    if damaged := archive.testzip():  # as a part is, if it is larger than it declares
        raise InputError(f"it is no sound workbook: {quoted(damaged)} is damaged")


def _xlsx(archive: zipfile.ZipFile) -> tuple[dict[str, bytes], set[str]]:
    names = archive.namelist()
    book, links = (
        archive.read(name).decode(errors="replace") if name in names else ""
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    files = {link.get("Id"): link.get("Target", "") for link in _tags(links, "Relationship")}
    titles = {
        files.get(s.get("id"), "").rpartition("/")[2]: s.get("name") for s in _tags(book, "sheet")
    }
    mended, hidden = {}, set()
    for name in filter(_SHEET.fullmatch, names):
        xml = archive.read(name)
        if b' hidden="' in xml and _HIDDEN.search(xml):
            hidden.add(titles.get(name.rpartition("/")[2]) or "")
        changed = _with_failures_as_text(xml, "fullCalcOnLoad" in book)
        if changed != xml:
            mended[name] = changed
    return mended, hidden


def _with_failures_as_text(xml: bytes, is_never_computed: bool) -> bytes:
    """Some libraries save 0 for every formula, and ask for all to be computed on opening."""
    xml = re.sub(rb'(<c\b[^<>]*? t=)"e"', rb'\1"str"', xml) if b' t="e"' in xml else xml
    if b"<f>" not in xml and b"<f " not in xml:
        return xml
    all_unsaved = is_never_computed and all(cell[2] == b"0" for cell in _FORMULA.finditer(xml))

    def mended(cell: re.Match[bytes]) -> bytes:
        if (cell[2] or b't="str"' in cell[1]) and not all_unsaved:
            return cell[0]
        return b'<c%b t="str"><v>%b</v></c>' % (
            re.sub(rb' t="\w*"', b"", cell[1]),
            UNSAVED.encode(),
        )

    return _FORMULA.sub(mended, xml)


def _ods(archive: zipfile.ZipFile) -> tuple[dict[str, bytes], set[str]]:
    """A failed formula has an empty value, and shows its error as text."""
    xml, hidden = archive.read("content.xml"), set()
    for table in xml.split(b"<table:table ")[1:]:
        if re.search(rb'table:visibility="(?:collapse|filter)"', table):
            name = re.search(rb'table:name="([^"]*)"', table)
            hidden.add(html.unescape(name[1].decode(errors="replace")) if name else "")
    changed = xml.replace(b' office:string-value=""', b"")
    if b"table:formula=" in xml:
        unsaved = rb"(<table:table-cell\b(?![^<>]*value)(?=[^<>]*table:formula=))"
        text = b' office:value-type="string" office:string-value="%b"' % UNSAVED.encode()
        changed = re.sub(unsaved + rb"(?=[^<>]*(?:/>|></table))", rb"\1" + text, changed)
    return {"content.xml": changed} if changed != xml else {}, hidden


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    """The attributes of each, without their prefixes."""
    return [
        {key: html.unescape(value) for key, value in re.findall(r'\b(\w+)="([^"]*)"', tag)}
        for tag in re.findall(rf'<{name} ((?:[^<>"]|"[^"<]*+")*+)>', xml)
    ]


def _repacked(archive: zipfile.ZipFile, mended: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, mended.get(name) or archive.read(name))
    return packed.getvalue()
