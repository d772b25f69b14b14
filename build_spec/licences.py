"""The licence notices of everything that the executable carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

_NOTICE = re.compile(r"(^|/)(LICEN[SC]E|COPYING|NOTICE)[^/]*$|\.dist-info/licenses/", re.IGNORECASE)
_OPENING = """Beamwright carries the software below, each under its own licence.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are separate shared libraries in
the _internal folder, and may be replaced by other builds. Their source code is published by the Qt Project.
"""


def _distributions() -> list[metadata.Distribution]:
    """Beamwright's requirements and theirs, and PyInstaller for its boot loader."""
    found: dict[str, metadata.Distribution] = {}
    waiting = ["beamwright"]
    while waiting:
        if (name := canonicalize_name(waiting.pop())) not in found:
            found[name] = metadata.distribution(name)
            needs = map(Requirement, found[name].requires or ())
            waiting += [need.name for need in needs if not need.marker or need.marker.evaluate({"extra": ""})]
    found["pyinstaller"] = metadata.distribution("pyinstaller")
    return [found[name] for name in sorted(found) if name != "beamwright"]


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _python_notices() -> Iterator[tuple[str, str]]:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    text = next((_text(path) for path in places if path.is_file()), "Python Software Foundation License")
    yield f"Python {sys.version.split()[0]}", text
    for each in _distributions():
        about = each.metadata
        stated = [*about.get_all("License-Expression", []), *about.get_all("License", [])]
        stated += [line for line in about.get_all("Classifier", []) if line.startswith("License")]
        files = [Path(str(file.locate())) for file in each.files or () if _NOTICE.search(file.as_posix())]
        yield f"{each.name} {each.version}", "\n\n".join([*stated, *map(_text, filter(Path.is_file, files))])


def _system_notices(folder: Path) -> Iterator[tuple[str, str]]:
    """On Debian and Ubuntu: the packages whose libraries were copied in, and the texts that they and Qt refer to."""
    if not shutil.which("dpkg-query"):
        return
    names = [f"*/{path.name}" for path in (folder / "_internal").glob("lib*.so*") if not path.is_symlink()]
    owners = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, encoding="utf-8", check=False)
    for package in sorted({line.partition(":")[0] for line in owners.stdout.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).is_file():
            yield package, _text(path)
    for name in ("LGPL-3", "GPL-3", "LGPL-2.1", "GPL-2", "Apache-2.0"):
        if (path := Path("/usr/share/common-licenses", name)).is_file():
            yield name, _text(path)


def notices(folder: Path) -> str:
    sections = (*_python_notices(), *_system_notices(folder))
    return _OPENING + "".join(f"\n\n{'=' * 80}\n{title}\n{'=' * 80}\n\n{text}" for title, text in sections)
