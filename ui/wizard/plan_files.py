"""What a plan's own files hold, so that it can be carried on with in any project."""

from __future__ import annotations

import math
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataProvider,
    QgsMapLayerStyle,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...core.common.errors import OutputError
from ...core.common.files import is_legal_name, legal_text
from ...core.common.i18n import tr
from ...core.common.names import free_name
from ...core.interface.districts import EVALUATE
from ..editor.legend import categories_by
from ..layers import tree
from ..layers.plans import fingerprint, plan_name
from ..layers.record import amend_record, holds_districts, plan_field, record_of, run_of
from ..layers.setup import remember, setup_of
from ..layers.stored import StoredLayer, file_of, way_to
from ..layers.style import store_style
from . import papers
from .runner import RunOutcome
from .steps import patients_in


def opened(path: str) -> QgsVectorLayer:
    """A GeoPackage in its default style, with its others on the layer's Styles menu."""
    layer = QgsVectorLayer(path)
    _, ids, names, *_ = layer.listStylesInDatabase()
    manager = layer.styleManager()
    # The default is the one that was stored last.
    *others, (_, default) = sorted(zip(map(int, ids), names)) or [(0, manager.currentStyle())]
    manager.renameStyle(manager.currentStyle(), default)
    for key, name in others:
        manager.addStyle(name, QgsMapLayerStyle(layer.getStyleFromDatabase(str(key))[0]))
    return layer


def adopt(outcome: RunOutcome, layers: Mapping[str, QgsVectorLayer], name: str) -> None:
    """Note what a run's plan was made with, which its record tells only by name."""
    units, step = layers.get("OUTPUT_UNITS"), outcome.steps[-1]
    if units is None or not plan_field(units):
        return
    setup = setup_of(units, {**step.values, **step.layers()})
    setup.districts = layers["OUTPUT"].id()
    setup.offices = layers["OUTPUT_OFFICES"].id() if "OUTPUT_OFFICES" in layers else ""
    patients = patients_in(outcome.steps).items()
    setup.patients = {n: value for n, value in patients if isinstance(value, (str, int, float))}
    remember(units, setup)
    notes = step.values.get("NOTES")
    if notes and setup.listed is not None:
        notes = _without_patients(notes, outcome.warnings)
    amend_record(units, name=name, notes=notes)
    _store_ways(units, setup.sources)
    papers.stamp(outcome.results, fingerprint(units))


def add_districts(units: QgsVectorLayer) -> None:
    """Add a plan's districts to a project that has only its units, if they lie beside those."""
    project, file = QgsProject.instance(), file_of(units)
    has_them = project.mapLayer(setup_of(units, {}).districts) is not None
    if has_them or file is None or not papers.is_as_written(units):
        return
    registry = QgsProviderRegistry.instance()
    for path in filter(Path.is_file, (file, file.with_name(papers.FILES["OUTPUT"]))):
        for part in registry.querySublayers(str(path)):
            layer = opened(part.uri())
            if holds_districts(layer) and run_of(layer) == run_of(units):
                layer.setName(tr("Districts of {layer}", layer=plan_name(units)))
                tree.add_above(layer, units)
                return


def record_edits(units: QgsVectorLayer, results: Mapping[str, Any]) -> None:
    """Store a plan's present settings, figures and legends in its files."""
    setup, old = setup_of(units, {}), record_of(units)
    settings = {
        **old["settings"],
        **setup.settings,
        **{n: t["name"] for n, t in setup.tables.items()},
    }
    if "DISTRICTS" in settings:
        settings["DISTRICTS"] = len(units.uniqueValues(units.fields().indexOf(plan_field(units))))
    entries = {
        "settings": {name: value for name, value in settings.items() if value is not None},
        "results": {r.name: results.get(r.name) for r in EVALUATE.returned if not r.is_prose},
    }
    if old["results"].get("STATUS") == "optimal" and _is_as_good(results, old["results"]):
        entries["results"].update(STATUS="optimal", LOWER_BOUND=old["results"]["LOWER_BOUND"])
    amend_record(units, **entries)
    _store_ways(units, setup.sources)
    districts = QgsProject.instance().mapLayer(setup.districts)
    if categories_by(districts, "district") and run_of(districts) == run_of(units):
        amend_record(districts, **entries)
        _store_current_style(districts)


def is_temporary(units: QgsVectorLayer) -> bool:
    """Whether a plan that the plugin wrote would be lost with its project."""
    return units.providerType() == "memory" and bool(plan_field(units))


def save(layers: Mapping[str, QgsVectorLayer], results: dict[str, Any], parent: Path) -> Path:
    """Write a temporary plan and its papers to a new folder, where its layers then read it."""
    units = layers["OUTPUT_UNITS"]
    setup = setup_of(units, {})
    if (offices := QgsProject.instance().mapLayer(setup.offices)) is not None:
        layers = {**layers, "OUTPUT_OFFICES": offices}
    own = {name: layer for name, layer in layers.items() if layer.providerType() == "memory"}
    tables = setup.tables  # patients are never copied
    folder = new_folder(parent, plan_name(units))  # only one that is new may be removed below
    try:
        _commit(own.values())
        paths = {name: _write(layer, folder / papers.FILES[name]) for name, layer in own.items()}
        for name, table in tables.items():
            layer = QgsProject.instance().mapLayer(table["id"])
            if layer is not None and layer.providerType() == "memory":
                table["source"] = _write(layer, folder / f"{name.lower()}.gpkg")
        results.update(papers.put_in(folder, results))
        for maps in papers.current_maps(papers.maps_folder(units), fingerprint(units)):
            shutil.copyfile(maps, folder / maps.name)
    except (OSError, OutputError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise _not_saved(folder, error) from error
    for name, layer in own.items():
        _read_from(layer, paths[name])
    _store_ways(units, {**setup.sources, **tables})
    return folder


def save_run(
    layers: Mapping[str, QgsVectorLayer], results: dict[str, Any], files: Mapping[str, Path]
) -> None:
    """Write a result that is no plan to `files`, by output. They lie in a new folder."""
    folder = files["REPORT"].parent
    try:
        _commit(layers.values())
        paths = {name: _write(layer, files[name]) for name, layer in layers.items()}
        copies = {n: str(shutil.copyfile(results[n], files[n])) for n in ("REPORT", "WORKBOOK")}
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise _not_saved(folder, error) from error
    results.update(copies)
    for name, layer in layers.items():
        _read_from(layer, paths[name])


def new_folder(parent: Path, name: str) -> Path:
    """Make a folder with a name like this, which nothing in `parent` has."""
    name = legal_text(name).rstrip(". ")  # as Windows would
    name = name if name and is_legal_name(name) else tr("Plan")
    folder = parent / free_name(name, (each.name for each in parent.glob("*")))
    make_folder(folder)
    return folder


def make_folder(folder: Path) -> None:
    """Make the folder for a run's results. Raises `OutputError` if that fails, or it is there."""
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise _not_saved(folder, error) from error


def _not_saved(folder: Path, error: Exception) -> OutputError:
    why = getattr(error, "strerror", error)
    return OutputError(tr("Results cannot be saved in {folder}: {why}", folder=folder, why=why))


def _without_patients(notes: str, warnings: list[str]) -> str:
    """The notes of an estimate of demand, less its warnings, which name patients."""
    instead = tr(
        "Counting the patients gave warnings, such as of some who were left out. They are in the "
        "first report, and are not kept with the plan, as they may name patients."
    )
    named = {" ".join(warning.split()) for warning in warnings}
    return "\n".join(dict.fromkeys(instead if n in named else n for n in notes.splitlines()))


def _is_as_good(results: Mapping[str, Any], proved: Mapping[str, Any]) -> bool:
    return results["STATUS"] == "feasible" and math.isclose(
        results["OBJECTIVE"], proved["OBJECTIVE"]
    )


def _commit(layers: Iterable[QgsVectorLayer]) -> None:
    for layer in layers:
        if layer.isEditable() and not layer.commitChanges():
            raise OSError(0, " ".join(layer.commitErrors()))


def _read_from(layer: QgsVectorLayer, path: str) -> None:
    layer.setDataSource(path, layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    _store_styles(layer)


def _write(layer: QgsVectorLayer, path: Path) -> str:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "GPKG", "UTF-8"
    context = QgsProject.instance().transformContext()
    code, why, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), context, options)
    if code != QgsVectorFileWriter.WriterError.NoError:
        raise OSError(0, why)
    return str(path)


def _store_ways(units: QgsVectorLayer, tables: Mapping[str, StoredLayer]) -> None:
    """Store the record in the units' file, with the way from there to each table."""
    if (file := file_of(units)) is not None:
        ways = {name: way for name, table in tables.items() if (way := way_to(table, file.parent))}
        amend_record(units, tables={**record_of(units).get("tables", {}), **ways})
        _store_current_style(units)


def _store_styles(layer: QgsVectorLayer) -> None:
    manager = layer.styleManager()
    current = manager.currentStyle()
    for name in sorted(manager.styles(), key=lambda name: name == current):
        manager.setCurrentStyle(name)
        _store_current_style(layer, is_default=name == current)


def _store_current_style(layer: QgsVectorLayer, *, is_default: bool = True) -> None:
    store_style(layer, layer.styleManager().currentStyle(), is_default=is_default)
    # That changes a GeoPackage's journal, after which QGIS's old connections read no features.
    layer.reload()
    layer.triggerRepaint()
