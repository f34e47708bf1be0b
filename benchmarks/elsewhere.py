"""Solves in another process, which may be another CPU or another release."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))
from make import AVX2 as AVX2

_SERVER = """
import hashlib, json, sys
import bhfsp
for line in sys.stdin:
    source, method, options = json.loads(line)
    instance = bhfsp.read(source) if isinstance(source, str) else bhfsp.generate(**source)
    result = bhfsp.solve(instance, method, **options)
    digest = hashlib.sha256(repr(list(result.schedule)).encode()).hexdigest()[:8]
    print(json.dumps([result.makespan, result.lower_bound, digest, result.seconds]), flush=True)
"""


class Elsewhere:
    def __init__(self, command=(sys.executable,), **variables):
        self.process = subprocess.Popen(
            [*command, "-c", _SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | variables,
            cwd=tempfile.gettempdir(),
        )

    def solve(self, source, method, **options):
        """What must not differ, and the seconds. `source` is a name, or `generate`'s arguments."""
        print(json.dumps([source, method, options]), file=self.process.stdin, flush=True)
        *result, seconds = json.loads(self.process.stdout.readline())
        return result, seconds
