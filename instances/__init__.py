"""Instances, schedules and results; their files; the built-in sets."""
