"""On Linux, take out of a built folder what nothing loads: orphaned libraries, symbols, and second copies."""

import hashlib
import os
import re
import subprocess
from pathlib import Path

_WORTH_LINKING_BYTES = 100_000
_WORTH_STRIPPING = 0.9  # a library that shrinks less than this stays as its makers shipped it


def _headers(library: Path) -> str:
    return subprocess.run(["objdump", "-p", library], capture_output=True, encoding="utf-8", check=False).stdout


def _remove_orphans(internal: Path) -> None:
    """PyInstaller gathers the libraries of Qt's plug-ins before the unused plug-ins are dropped."""
    loose = {path.name: path for path in internal.glob("lib*.so*") if not path.name.startswith("libpython")}
    waiting = [path for path in internal.rglob("*.so*") if path not in loose.values()]
    while waiting:
        names = re.findall(r"NEEDED\s+(\S+)", _headers(waiting.pop()))
        waiting += [loose.pop(name) for name in names if name in loose]
    for path in loose.values():
        path.unlink()


def _is_loadable(library: Path) -> bool:
    """Some versions of strip misalign the segments of a library that was patched into a wheel."""
    segments = re.findall(r"LOAD off\s+(\w+) vaddr (\w+) .* align 2\*\*(\d+)", _headers(library))
    return bool(segments) and all((int(off, 16) - int(at, 16)) % 2 ** int(power) == 0 for off, at, power in segments)


def _strip(library: Path) -> None:
    trial = library.with_name("stripped.tmp")
    done = subprocess.run(["strip", "--strip-unneeded", "-o", trial, library], capture_output=True, check=False)
    clean = not done.returncode and not done.stderr
    if clean and trial.stat().st_size < _WORTH_STRIPPING * library.stat().st_size and _is_loadable(trial):
        trial.replace(library)
    trial.unlink(missing_ok=True)


def _link_copies(folder: Path) -> None:
    first: dict[bytes, Path] = {}
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not path.is_symlink() and path.stat().st_size > _WORTH_LINKING_BYTES:
            original = first.setdefault(hashlib.sha256(path.read_bytes()).digest(), path)
            if original != path:
                path.unlink()
                path.symlink_to(os.path.relpath(original, path.parent))


def slim(folder: Path) -> None:
    _remove_orphans(folder / "_internal")
    for library in [path for path in folder.rglob("*.so*") if not path.is_symlink()]:
        _strip(library)
    _link_copies(folder)
    window = folder / "beamwright-window"  # on Linux a program with no console is the same program
    window.unlink()
    window.symlink_to("beamwright")
