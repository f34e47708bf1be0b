"""The best known makespans and bounds of the built-in instances. They are only ever shown."""

from bhfsp.records.table import BestKnown, best_known

__all__ = ["BestKnown", "best_known"]
