"""Every method, by its kind, in the order of the window's tabs."""

from importlib import import_module
from pathlib import Path

from core.methods.base import AnyMethod

_FOLDERS = ("nulls", "mask", "multibeam", "taper", "given")
_PRESENT = [name for name in _FOLDERS if Path(__file__).with_name(name).joinpath("method.py").exists()]
METHODS: dict[str, AnyMethod] = {
    method.kind: method for method in (import_module(f"core.methods.{name}.method").METHOD for name in _PRESENT)
}
