"""An instance as JSON: an object of `Instance`'s keywords. It holds everything."""

import json
import re
from typing import Any

import numpy as np

from bhfsp.files.instances.parsed import Parsed
from bhfsp.instances import (
    CALENDAR_KEYWORDS,
    FEATURE_KEYWORDS,
    MAX_INSTANCE_BYTES,
    MAX_MACHINE_TIMES,
    MAX_SETUP_TIMES,
    InputError,
    Instance,
    feature_keywords,
    plain_list,
    quoted,
)

DOCUMENT_FORMAT = 1
_LINE = "name", "machines", "buffers", "job_names", "stage_names"
_KEYS = "format", *_LINE, "times", *FEATURE_KEYWORDS, *CALENDAR_KEYWORDS
_MOST_VALUES = MAX_SETUP_TIMES + MAX_MACHINE_TIMES + 2_500_000
_MOST_LISTS = 2_500_000


def format_document(instance: Instance) -> str:
    """With each job's times on a line."""
    encode, times = json.JSONEncoder(ensure_ascii=False).encode, instance.times
    rows = times.tolist() if times.dtype == np.object_ else map(plain_list, times)
    fields = {key: getattr(instance, key) for key in _LINE} | feature_keywords(instance)
    fields["buffers"] = any(instance.buffers) and instance.buffers
    fields |= instance.calendar.keywords() if instance.calendar else {"unit": instance.unit}
    lines = [
        f' "format": {DOCUMENT_FORMAT}',
        *(f' "{k}": {encode(v)}' for k, v in fields.items() if v),
    ]
    lines.append(' "times": [\n  ' + ",\n  ".join(map(encode, rows)) + "\n ]")
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    if len(text.encode(errors="replace")) > MAX_INSTANCE_BYTES:
        raise InputError(f"its JSON would be past the limit of {MAX_INSTANCE_BYTES / 1e6:.0f} MB")
    return text


def is_document_text(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*["}]', text))


def parse_document(text: str) -> tuple[Parsed, dict[str, Any]]:
    """Also the keywords of its calendar."""
    if text.count(",") > _MOST_VALUES or text.count("[") + text.count("{") > _MOST_LISTS:
        raise InputError(
            f"it is past the limit of {_MOST_VALUES:,} values in {_MOST_LISTS:,} lists"
        )
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is no valid JSON: {error}") from None
    if "operations" in document:
        raise InputError("it is a schedule or a result, not an instance")
    version = document.get("format", DOCUMENT_FORMAT)
    if type(version) not in (int, float) or version < 1:
        raise InputError(f"its format must be {DOCUMENT_FORMAT}, not {quoted(version)}")
    if version > DOCUMENT_FORMAT:
        raise InputError(f"it has format {version}, from a newer bhfsp; upgrade to read it")
    for key in document.keys() - set(_KEYS):
        raise InputError(f"an instance has no {quoted(key)}; it takes {', '.join(_KEYS)}")
    if "times" not in document:
        raise InputError("it has no times")
    parsed = Parsed(
        document["times"],
        document.get("machines"),
        "JSON",
        document.get("buffers"),
        document.get("job_names"),
        document.get("stage_names"),
        {key: document[key] for key in FEATURE_KEYWORDS if document.get(key) is not None},
        name=str(document.get("name") or ""),
        needs_machines=True,
    )
    return parsed, {key: document.get(key) for key in CALENDAR_KEYWORDS}


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"it has {quoted(key)} twice")
        found[key] = value
    return found
