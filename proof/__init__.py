"""Lower bounds, and the branch and bound."""
