import subprocess
import sys

import pytest

SESSION = """
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from matplotlib.figure import Figure
import bhfsp

def shown(*arguments, **options):
    with capture_output() as captured:
        ax = bhfsp.gantt(bhfsp.read("example:4x3"), [1, 2, 3, 4], *arguments, **options)
    print(type(ax).__name__, sum("image/png" in output.data for output in captured.outputs))

shell = InteractiveShell.instance()
shown()
shown("chart.svg")
shown(ax=Figure().subplots())
shell.display_formatter.active_types = ["text/plain"]  # as in a terminal
shown()
"""


@pytest.mark.long
def test_a_notebook_shows_the_chart_that_goes_nowhere_else(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    printed = subprocess.check_output([sys.executable, "-c", SESSION], cwd=tmp_path, text=True)
    assert printed.splitlines() == ["Axes 1", "Axes 0", "Axes 0", "Axes 0"]
