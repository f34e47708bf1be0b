"""`search`, our own heuristic. docs/search.md explains how its parts work together."""
