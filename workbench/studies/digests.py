"""Fingerprints of text. Stored runs are found by them, so they must never change."""

import hashlib


def digest(text: str, digits: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:digits]
