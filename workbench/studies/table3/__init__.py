"""Table 3: the paper's MILP against VIG, with every VIG schedule checked against the model."""

from bhfsp.studies.table3.document import table3_document
from bhfsp.studies.table3.protocol import Table3
from bhfsp.studies.table3.tables import table3_tables
from bhfsp.studies.table3.writer import write_table3

__all__ = ["Table3", "table3_document", "table3_tables", "write_table3"]
