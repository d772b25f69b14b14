"""Every study, by its kind, in the order of the window's list."""

from importlib import import_module
from pathlib import Path

from core.studies.base import AnyStudy

_FILES = ("sweep", "compare", "tolerance", "bandwidth", "capacity", "codebook", "scan_table")
STUDIES: dict[str, AnyStudy] = {}
for _name in _FILES:
    if Path(__file__).with_name(f"{_name}.py").exists():
        try:
            _study = import_module(f"core.studies.{_name}").STUDY
            STUDIES[_study.kind] = _study
        except (ImportError, AttributeError):
            pass
