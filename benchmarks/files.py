"""Seconds and memory to write, read and check large files, and to refuse bombs."""

import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import xlsxwriter
import xlwt
from common import show

import bhfsp

SHEET = """<office:document-content><office:body><office:spreadsheet><table:table table:name="A">{}
</table:table></office:spreadsheet></office:body></office:document-content>"""
ROW = """<table:table-row table:number-rows-repeated="{}"><table:table-cell office:value="1"
 table:number-columns-repeated="{}" office:value-type="float"/></table:table-row>"""
PEAK = """
import gc, sys
from resource import RUSAGE_CHILDREN, RUSAGE_SELF, getrusage
from bhfsp.cli import main
status = main(sys.argv[1:])
gc.collect()
print(status, sum(getrusage(who).ru_maxrss for who in (RUSAGE_SELF, RUSAGE_CHILDREN)) / 1000)
"""


def command(*words):
    """Its seconds, its exit code, and the peaks of it and of the workbook's parser together."""
    began = time.perf_counter()
    ran = subprocess.run([sys.executable, "-c", PEAK, *words], capture_output=True, text=True)
    return [time.perf_counter() - began, *map(float, ran.stdout.split()[-2:])]


def write_ods(path, rows):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", SHEET.format(rows))


def make_files():
    bhfsp.write(line := bhfsp.generate(10_000, 20, 3), "line.txt")
    for suffix in "csv", "xlsx":
        bhfsp.write(line, f"line.{suffix}")
    write_ods("repeated.ods", ROW.format(10**6, 16_000))
    write_ods("dense.ods", ROW.format(400_000, 200))
    write_ods("long.ods", ROW.format(1, 3) * 280_000)
    write_ods("unpacking.ods", " " * 10**8)
    book, other = xlwt.Workbook(), xlsxwriter.Workbook("sparse.xlsx")
    for sheet, far in (book.add_sheet("A"), (65_000, 255)), (other.add_worksheet(), (90_000, 900)):
        sheet.write(0, 0, 1)
        sheet.write(*far, 1)
    book.save("sparse.xls")
    other.close()
    Path("oversized.xls").write_bytes(Path("sparse.xls").read_bytes() + bytes(51_000_000))


if sys.argv[1:]:  # in a process of its own, whose memory the commands do not inherit
    sys.exit(make_files())
with tempfile.TemporaryDirectory() as folder:
    subprocess.run([sys.executable, __file__, "make"], cwd=folder, check=True)
    os.chdir(folder)
    solve = "solve", "line.txt", "--method", "neh", "--time-limit", "0.2"
    command(*solve)
    rows = [["solve for 0.2 s", *command(*solve)]]
    for suffix in "csv", "xlsx":
        rows.append([f"the same from .{suffix}", *command("solve", f"line.{suffix}", *solve[2:])])
    for suffix in "json", "csv", "xlsx":
        rows.append([f"the same, writing .{suffix}", *command(*solve, "-o", f"plan.{suffix}")])
        rows.append([f"verify .{suffix}", *command("verify", "line.txt", f"plan.{suffix}")])
    for path in sorted(Path().glob("*.[ox][dl]s*")):
        if path.stem not in ("line", "plan"):
            rows.append([f"refuse {path}", *command("show", path)])
    os.chdir("/")
show(["10,000 × 20", "seconds", "exit code", "peak MB"], rows)
