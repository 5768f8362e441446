"""Writing outputs so that a failed run leaves all the old ones as they were."""

from __future__ import annotations

import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from .. import files
from ..i18n import short_list, tr
from ..sources import Source
from . import databases, readback, workbooks
from .destinations import check_whole_file
from .formats import (
    companions,
    is_database,
    is_spreadsheet,
    is_workbook,
    layer_name,
    layers_in,
    shares_its_style,
)
from .refusals import writing_to
from .sql import transaction
from .transplant import put_table

_ASIDE = ".old"  # the folder, within a draft's, in which the files that it replaces wait
# With less room left than this, a draft that failed is put down to a full disk.
_NEARLY_FULL_KB = 1024
# With less than this, even a draft that seems whole may have been cut short.
_FULL_KB = 16


class _DraftFile(NamedTuple):
    """An output in its hidden folder, with the `place` that it is to go to.

    It is alone there, but for its parts and styles. `layer` is None for a file that is no layer.
    """

    path: Path
    place: Source
    layer: str | None = None


class AtomicWriter:
    """Drafts outputs in hidden folders, and puts all in place if its `with` block succeeds.

    After the block, `warnings` name the results that joined other layers in a file unasked.
    """

    def __init__(self) -> None:
        self._drafts: dict[Path, list[_DraftFile]] = {}  # by the file that they go to
        self._sources: dict[Source, str] = {}
        self.warnings: list[str] = []

    def path_for(self, destination: Path) -> Path:
        """Where to write a whole file, by means that report their own failure."""
        check_whole_file(destination)
        with writing_to(destination):
            return self._new_draft(Source(destination))

    def write_text(self, destination: Path, text: str) -> None:
        """Draft a text file in UTF-8, and read it back."""
        self.write_bytes(destination, text.encode())

    def write_bytes(self, destination: Path, content: bytes) -> None:
        """Draft a file, and read it back."""
        draft = self.path_for(destination)
        with writing_to(destination):
            draft.write_bytes(content)
            if draft.read_bytes() != content:
                raise readback.not_whole()

    def write_layer(
        self,
        place: Source,
        rows: int,
        write: Callable[[Path, str], None],
        count: Callable[[Path], int | None],
        first_name: str = "",
    ) -> None:
        """Draft a layer of so many `rows`, and read it back.

        `write` makes a new file with one layer of a given name, and `count` reads its rows. Both
        are GDAL's work, which often says nothing when the disk is full. The count is None for a
        format that does not keep a row for each feature. `first_name` is for a layer that has none,
        in a file that is new.
        """
        with writing_to(place.path):
            is_new = not (place.layer or place.path.exists())
            layer = layer_name(place._replace(layer=first_name) if is_new else place)
            draft = self._new_draft(place, layer)
            try:
                write(draft, layer)
                if draft.suffix == ".shp" and not draft.exists():  # a table is only a .dbf
                    draft = draft.with_suffix(".dbf")
                    self._sources[place] = str(place.path.with_suffix(".dbf"))
                readback.check(draft, layer, rows, count)
            except Exception:
                files.check_room(draft.parent, _NEARLY_FULL_KB)  # GDAL's words would hide that
                raise
            files.check_room(draft.parent, _FULL_KB)  # for formats that cannot be read back
            if draft.suffix.lower() == ".ods":
                workbooks.mend_ods(draft)
            elif is_database(draft):
                databases.mend_styles(draft)

    def source_of(self, place: Source) -> str:
        """The source that opens a layer that was written. It is known only after the block."""
        return self._sources.get(place, str(place.path))

    def __enter__(self) -> AtomicWriter:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        folders = [draft.path.parent for drafts in self._drafts.values() for draft in drafts]
        done = False
        try:
            if failure is None:
                self._commit()
                done = True
        finally:
            for folder in folders:
                if done or not any(folder.glob(f"{_ASIDE}/*")):  # which could not be put back
                    shutil.rmtree(folder, ignore_errors=True)

    def _new_draft(self, place: Source, layer: str | None = None) -> Path:
        destination = place.path.resolve()
        destination.parent.mkdir(parents=True, exist_ok=True)
        path = files.new_folder(destination.parent, files.DRAFT_PREFIX) / destination.name
        known = next((each for each in self._drafts if files.is_same(each, destination)), None)
        self._drafts.setdefault(known or destination, []).append(_DraftFile(path, place, layer))
        return path

    def _commit(self) -> None:
        """Put every draft in place.

        Every step can be undone until the last, which needs no more room and no lock.
        """
        with ExitStack() as steps:
            for folder in files.distinct(path.parent for path in sorted(self._drafts)):
                with writing_to(folder):
                    steps.enter_context(files.locked_folder(folder))
            pending = {}
            for destination, drafts in sorted(self._drafts.items()):
                with writing_to(drafts[0].place.path):
                    held = layers_in(destination)
                    self._name_sources(drafts, held or [])
                    if held is not None and drafts[0].layer and is_database(destination):
                        pending[destination] = _with_tables(destination, drafts, steps)
                    else:
                        whole = _as_one_file(destination, drafts, held or [])
                        if is_spreadsheet(destination) and shares_its_style(destination):
                            whole.with_suffix(".qml").unlink(missing_ok=True)
                        steps.enter_context(_in_place(whole, destination))
            for destination, database in pending.items():
                while database.in_transaction:
                    with writing_to(destination), suppress(KeyboardInterrupt):  # it comes too late
                        database.commit()

    def _name_sources(self, drafts: list[_DraftFile], held: list[str]) -> None:
        """Note the source of each layer that its file's path alone would not open."""
        for path, place, layer in drafts:
            if not layer:
                continue
            hidden = is_database(path) and not databases.opens_at(path, layer)
            others = [name for name in held if name != layer]
            if place.layer or hidden or others:
                self._sources[place] = f"{place.path}|layername={layer}"
            if others and not place.layer:
                self.warnings.append(
                    tr(
                        "{file} also holds {others}, which was kept. The result is {source}",
                        file=place.path.name,
                        others=short_list(others),
                        source=self._sources[place],
                    )
                )


def _with_tables(path: Path, drafts: list[_DraftFile], steps: ExitStack) -> sqlite3.Connection:
    """The database, with the drafts' tables in a transaction that is yet to be committed."""
    database = steps.enter_context(transaction(path))
    for draft in drafts:
        put_table(database, draft.path, str(draft.layer))
        draft.path.unlink()  # which leaves room for the few pages that the commit writes
    return database


def _as_one_file(destination: Path, drafts: list[_DraftFile], held: list[str]) -> Path:
    """A draft that has the layers of all the drafts, and the sheets that the old file had."""
    first, *others = drafts
    if first.layer and is_workbook(destination):
        keeps_old = bool(set(held) - {first.layer})
        if keeps_old:
            workbooks.put_sheet(destination, first.path, first.layer, first.path)
        for draft in others:
            workbooks.put_sheet(first.path, draft.path, str(draft.layer), first.path)
        if keeps_old or first.place.layer:  # QGIS would give this style to every sheet
            first.path.with_suffix(".qml").unlink(missing_ok=True)
    elif others:
        with ExitStack() as steps:
            _with_tables(first.path, others, steps).commit()
    return first.path


@contextmanager
def _in_place(draft: Path, destination: Path) -> Iterator[None]:
    """Move a draft and its parts into place.

    Old files are set aside first, and come back if the block fails or is interrupted.
    """
    moves: list[tuple[Path, Path]] = []

    def move(origin: Path, target: Path) -> None:
        moves.append((origin, target))
        files.move(origin, target)

    new = {path: destination.with_name(path.name) for path in sorted(draft.parent.iterdir())}
    for path, old in new.items():
        if path.is_file():
            files.flush(path)
            with suppress(OSError):  # there is no old file, or this disk knows no rights
                shutil.copymode(old, path)
    aside = draft.parent / _ASIDE
    aside.mkdir()
    try:
        for old in (destination, *companions(destination), *new.values()):
            if old.is_file():
                move(old, aside / old.name)
        for path, target in new.items():
            move(path, target)
        yield
    except BaseException:
        for origin, moved in reversed(moves):
            if not origin.exists():
                files.move(moved, origin)
        raise
