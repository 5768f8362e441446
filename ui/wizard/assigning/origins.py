"""The user's own tables behind a copy of the patients, and whether they have changed since."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from typing import TypedDict

from qgis.core import QgsProject, QgsVectorLayer

from ....core.common.i18n import short_list, tr
from ....core.common.sources import Source
from ...layers import tree
from ...layers.stored import StoredLayer, file_of, is_file, provider_of, stored_layer

_NOTE = "care_districts/origins"


class Origin(TypedDict):
    """A table that patients were copied from, with a digest of what it then held."""

    table: StoredLayer
    digest: str


def origin(table: QgsVectorLayer) -> Origin:
    """A table as it is now."""
    return {"table": stored_layer(table), "digest": _digest(table)}


def origins_of(patients: QgsVectorLayer | None) -> list[Origin]:
    """The tables that a layer was copied from; none if it is the user's own."""
    return list(tree.note_of(patients, _NOTE).get("tables", []))


def set_origins(patients: QgsVectorLayer, origins: list[Origin]) -> None:
    """Note the tables that a layer was copied from. Of one that is given twice, the last counts."""
    latest = {each["table"]["id"]: each for each in origins}
    tree.set_note(patients, _NOTE, {"tables": list(latest.values())})


def first_changed(patients: QgsVectorLayer | None) -> Origin | None:
    """One of a layer's tables that has changed since it was copied, as it is now."""
    for each in origins_of(patients):
        stored = each["table"]
        table = QgsProject.instance().mapLayer(stored["id"])
        if table is None and is_file(stored["source"]):
            table = QgsVectorLayer(stored["source"], "", provider_of(stored["source"]))
        if table is not None and (now := _digest(table)) not in ("", each["digest"]):
            return {"table": stored, "digest": now}
    return None


def source_in_words(patients: QgsVectorLayer | None) -> str:
    """A sentence on where the patients come from, if that is not the user's own table."""
    if patients is None or not (origins := origins_of(patients)):
        return ""
    return tr(
        "The patients and their nurses are read from '{layer}', which is a copy of {tables}.",
        layer=patients.name(),
        tables=short_list(each["table"]["name"] for each in origins),
    )


def _digest(table: QgsVectorLayer) -> str:
    """Empty for a table that is lost. QGIS does not see a spreadsheet change, so its file tells."""
    file = file_of(table)
    if file is not None and Source(file).is_table:
        with suppress(OSError):
            return hashlib.sha256(file.read_bytes()).hexdigest()
        return ""
    rows = [[*map(str, row.attributes()), row.geometry().asWkt()] for row in table.getFeatures()]
    return hashlib.sha256(str(rows).encode()).hexdigest() if rows else ""
