"""What one more machine, or one more place in a buffer, would gain."""

from bhfsp.studies.what_if.gains import whatif
from bhfsp.studies.what_if.report import whatif_table

__all__ = ["whatif", "whatif_table"]
