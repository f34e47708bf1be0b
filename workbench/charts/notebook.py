"""Showing a figure in Jupyter, which by itself shows only those of pyplot."""

import io
import sys

from matplotlib.figure import Figure


def show_in_notebook(figure: Figure) -> None:
    """Does nothing anywhere else."""
    ipython = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    if shell and "image/png" in shell.display_formatter.active_types:
        from IPython.display import Image, display

        picture = io.BytesIO()
        figure.savefig(picture, format="png")
        display(Image(picture.getvalue(), retina=True))
