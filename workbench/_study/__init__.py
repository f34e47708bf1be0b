"""Experiments: planning runs, running them anywhere, storing them, and reporting."""
