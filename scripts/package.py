"""The plugin as users get it: `package.py zip`, or `package.py copy PLUGINS_FOLDER`."""

from __future__ import annotations

import shutil
import sys
import zipfile
from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_NAME = "care_districts"
_CONTENTS = (
    *("LICENSE", "README.md", "CONTRIBUTING.md", "__init__.py", "metadata.txt", "plugin.py"),
    *("core/**/*.py", "core/**/*.css", "ui/**/*.py", "docs/**/*.md", "docs/**/*.png"),
    *("resources/**/*.json", "resources/**/*.po", "resources/**/*.svg", "resources/**/*.txt"),
)
_PUBLISHER_FILLS = ("email", "homepage", "repository", "tracker")


def contents() -> list[Path]:
    """The files that the plugin is made of, relative to its folder."""
    return sorted(path.relative_to(ROOT) for pattern in _CONTENTS for path in ROOT.glob(pattern))


def write_zip(path: Path) -> None:
    """Write the zip that QGIS installs. The same sources give the same bytes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for file in contents():
            entry = zipfile.ZipInfo(f"{_NAME}/{file.as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, (ROOT / file).read_bytes(), zipfile.ZIP_DEFLATED)


def copy_into(plugins: Path) -> None:
    """Copy the plugin into a folder of plugins, in place of an earlier copy.

    A clone that is there already is left as it is.
    """
    folder = plugins / _NAME
    if folder.resolve() == ROOT:
        return
    if folder.is_symlink() or (folder / ".git").exists():
        sys.exit(f"{folder} is a link or another clone. Move it away, then run this again.")
    if folder.exists():
        shutil.rmtree(folder)
    for file in contents():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / file, folder / file)


def main() -> None:
    """Run the command in `sys.argv`."""
    match sys.argv[1:]:
        case ["zip"]:
            metadata = ConfigParser()
            metadata.read(ROOT / "metadata.txt", encoding="utf-8")
            write_zip(path := ROOT / "dist" / f"{_NAME}-{metadata['general']['version']}.zip")
            print(path)
            if empty := [key for key in _PUBLISHER_FILLS if not metadata["general"][key]]:
                print(f"To upload it, first fill in {', '.join(empty)} in metadata.txt.")
        case ["copy", plugins]:
            copy_into(Path(plugins))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
