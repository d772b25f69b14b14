"""Set up an environment of Beamwright's own in .venv, then run something in it. Needs only Python 3.11 or newer.

python build_spec/launch.py            open the window; further words go to the beamwright command
python build_spec/launch.py test       run the tests; further words go to pytest
python build_spec/launch.py lint       run ruff, mypy and import-linter
python build_spec/launch.py build      build the executable into dist/
python build_spec/launch.py bench      run the benchmarks; further words name some of them
"""

import ctypes
import hashlib
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PINS = ROOT / "build_spec" / "pins.txt"
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / ("python.exe" if os.name == "nt" else "python"))
# What Qt needs from a Linux system: each library, and its package on Debian and Ubuntu.
LINUX_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}
# Each task's extra in pyproject.toml, and its commands. Further words go to the last.
TASKS = {
    "test": ("dev", [[PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4"]]),
    "lint": (
        "dev",
        [
            [PYTHON, "-m", "ruff", "check"],
            [PYTHON, "-m", "ruff", "format", "--check"],
            [PYTHON, "-m", "mypy"],
            [str(PROGRAMS / "lint-imports")],
        ],
    ),
    "build": ("build", [[PYTHON, "-m", "build_spec.build"]]),
    "bench": ("bench", [[PYTHON, "-m", "tests.benchmarks"]]),
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _install_system_packages(packages: list[str]) -> None:
    """Through apt, where there is one. A failure is not fatal: the command line needs none of these."""
    if not packages:
        return
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    print(f"Beamwright needs these system packages: {' '.join(packages)}", flush=True)
    if not all(map(shutil.which, [*as_root, "apt-get"])):
        print("Install their counterparts with your package manager.", flush=True)
        return
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.call([*apt, "update"])
    subprocess.call([*apt, "install", "-y", "--no-install-recommends", *packages], stdout=subprocess.DEVNULL)


def _missing_on_linux(extra: str) -> list[str]:
    missing = [package for library, package in LINUX_LIBRARIES.items() if not _loads(library)]
    missing += ["fonts-dejavu-core"] * (not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")))
    missing += ["binutils"] * (extra == "build" and not shutil.which("objdump"))
    return missing + ["python3-venv"] * (importlib.util.find_spec("ensurepip") is None)


def _prepare(extra: str) -> None:
    """pip runs again only when the requirements, or the checkout's place, have changed."""
    if sys.platform == "linux":
        _install_system_packages(_missing_on_linux(extra))
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}.txt"
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Setting up {ENVIRONMENT}. This takes a few minutes, once.", flush=True)
    subprocess.check_call([sys.executable, "-m", "venv", str(ENVIRONMENT)])
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    install.append(f".[{extra}]" if extra else ".")
    if subprocess.call([*install, "--only-binary", ":all:", "--constraint", "build_spec/pins.txt"], cwd=ROOT):
        print("The pinned versions do not suit this Python; taking the newest that do.", flush=True)
        subprocess.check_call(install, cwd=ROOT)
    stamp.write_text(wanted, encoding="ascii")


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (this file is the first that an older Python meets)
        sys.exit("Beamwright needs Python 3.11 or newer.")
    is_task = bool(words) and words[0] in TASKS
    extra, commands = TASKS[words[0]] if is_task else ("", [[PYTHON, str(ROOT / "main.py")]])
    try:
        _prepare(extra)
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed; the cause is above.")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the program too, which may have work to keep
    commands = [*commands[:-1], commands[-1] + words[is_task:]]
    statuses = [subprocess.call(command, cwd=ROOT if is_task else None) for command in commands]
    return next(filter(None, statuses), 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
