"""Beamwright's public API. Everything else under core is internal."""

from core.design import Design
from core.errors import InputError
from core.progress import Progress, Update
from core.records import Check
from core.result import Result
from core.solving import assess, solve
from core.verifier import verify

__all__ = ["Check", "Design", "InputError", "Progress", "Result", "Update", "assess", "solve", "verify"]
