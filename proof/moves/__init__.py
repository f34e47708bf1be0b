"""The exact search for real lines: one operation starts at each move, in the order of time."""

from bhfsp.proof.moves.search import MoveSearch, fits_moves

__all__ = ["MoveSearch", "fits_moves"]
