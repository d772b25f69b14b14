"""Where the icon, the examples, the sample files and the manual are: in a checkout, a wheel or the executable."""

from pathlib import Path

FOLDER = Path(__file__).parent
ICON = FOLDER / "icon.png"
FIRST_EXAMPLE = FOLDER / "examples" / "null-01-table1.json"
NEW_DESIGN = FOLDER / "new.json"
# A wheel and the executable carry a copy of docs/ here.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parent / "docs"


def examples(kind: str = "*") -> list[Path]:
    """The example designs, each named KIND-NN-NAME.json."""
    return sorted((FOLDER / "examples").glob(f"{kind}-*.json"))


def samples() -> list[Path]:
    """One small file in each format that can be imported."""
    return sorted(path for path in (FOLDER / "samples").rglob("*") if path.is_file())
