"""The Processing algorithm that makes the maps for the teams."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterVectorLayer,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QThread

from ...core.common.errors import CareDistrictsError, InputError
from ...core.common.i18n import short_list, tr
from ...core.common.sources import Source
from ...core.common.writing import check_destinations
from ...core.interface.atlas import ATLAS
from ...core.interface.parameters import Layer, Output
from ..layers.plans import plan_name
from ..layers.record import record_of
from ..processing.algorithm import EngineAlgorithm
from ..processing.inputs import file_named
from ..processing.parameters import definition_of, plain_value
from ..processing.places import place_of
from ..processing.tables import given_tables
from . import project as in_project
from . import source
from .export import export
from .figures import figures_of
from .kept import KeptLayouts
from .layout import Contents, TeamMaps
from .pace import Pace
from .plan import PlanReader
from .sheet import PAPERS


class AtlasAlgorithm(EngineAlgorithm):
    """Builds the layout and exports it, in the main thread as QGIS's own exports of layouts do."""

    def __init__(self) -> None:
        super().__init__(ATLAS)

    def createInstance(self) -> AtlasAlgorithm:
        return AtlasAlgorithm()

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def initAlgorithm(self, configuration: Any = None) -> None:
        """The plan is a whole layer, as a selection of it has neither its record nor its style."""
        plan, *others = ATLAS.parameters
        polygons = [QgsProcessing.SourceType.TypeVectorPolygon]
        definition = QgsProcessingParameterVectorLayer(plan.name, tr(plan.label), polygons)
        definition.setHelp(tr(plan.help))
        self.addParameter(definition)
        for parameter in others:
            self.addParameter(definition_of(parameter))
        pages, layout = ATLAS.returned
        self.addOutput(QgsProcessingOutputNumber(pages.name, tr(pages.label)))
        self.addOutput(QgsProcessingOutputString(layout.name, tr(layout.label)))

    def prepareAlgorithm(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        return True

    def processAlgorithm(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        try:
            return self._make(given, context, feedback)
        except CareDistrictsError as error:
            raise QgsProcessingException(str(error)) from None

    def _make(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if QThread.currentThread() != QCoreApplication.instance().thread():
            raise CareDistrictsError(tr("QGIS cannot draw these maps in a background task."))
        plain = (p for p in ATLAS.parameters if not isinstance(p, (Layer, Output)))
        values = {p.name: plain_value(self, p, given, context) for p in plain}
        project, layer = context.project(), self._plan(given, context)
        path = Path(self.parameterAsFileOutput(given, "OUTPUT", context))
        if path.suffix.lower() != ".pdf":
            path = path.with_name(f"{path.name}.pdf")
        read = [("INPUT", place)] if isinstance(place := place_of(layer), Source) else []
        check_destinations({"OUTPUT": Source(path)}, read)
        fields = {name: values[name] for name in ("DISTRICT_FIELD", "NAME_FIELD")}
        setup = source.read_as(layer, fields, given_tables(self, given, context))
        reader, notes = PlanReader(layer, setup), []
        if layer.subsetString():
            notes.append(tr("The layer has a filter: only the units that it shows are counted."))
        under = in_project.base_map(project, layer) if project and values["BASE_MAP"] else []
        if under:
            names = short_list([each.name() for each in under], most=10)
            feedback.pushInfo(tr("Drawn under the plan: {layers}.", layers=names))
        if reader.guessed:
            feedback.pushInfo(tr("Units are named by the field {field}.", field=reader.guessed))
        credits = in_project.credits_of(under)
        title = " ".join((values["TITLE"] or setup.settings.get("TITLE") or _title(layer)).split())
        pace = Pace(feedback)
        pace.depend_on(layer, *under)

        pace.begin(tr("Working out the figures…"), 1)
        figures = figures_of(layer, setup, self.engine, pace)
        notes += filter(None, [figures.warning])
        for warning in notes:
            feedback.pushWarning(warning)
        pace.begin(tr("Laying out the pages…"), 10)
        districts = reader.districts(figures.districts, pace)
        contents = Contents(title, notes, figures, districts, reader.ground, under, credits)
        is_named = any(p.name or p.tracts[0].name for each in districts for p in each.places)
        if project and values["BASE_MAP"] and not (under or is_named):
            feedback.pushWarning(
                tr(
                    "These maps show no streets or towns. To add them, double-click OpenStreetMap "
                    "under XYZ Tiles in the Browser panel, drag it below the plan in the Layers "
                    "panel, and make the maps again. QGIS then asks openstreetmap.org for pictures "
                    "of the area, and sends nothing of your plan or your patients."
                )
            )
        is_kept = project and values["KEEP_LAYOUT"]
        kept = KeptLayouts(project, layer, setup.settings["DISTRICT_FIELD"]) if is_kept else None
        paper, rows = PAPERS[values["PAPER"]], kept.rows if kept else 0
        maps = TeamMaps(project or QgsProject.instance(), contents, paper, pace, rows)
        return {"OUTPUT": str(path), **_print(maps, kept, layer, path, pace)}

    def _plan(self, given: dict[str, Any], context: QgsProcessingContext) -> QgsVectorLayer:
        layer, value = self.parameterAsVectorLayer(given, "INPUT", context), given.get("INPUT")
        project = context.project()
        is_loaded = layer is not None and project is not None and project.mapLayer(layer.id())
        if not is_loaded and (file := file_named(value, context)):
            layer = source.opened(file, self.parameterAsString(given, "INPUT", context))
        if layer is None or not layer.isValid():
            raise InputError(self.invalidSourceError(given, "INPUT"))
        return source.checked_units(layer)


def _print(
    maps: TeamMaps, kept: KeptLayouts | None, plan: QgsVectorLayer, path: Path, pace: Pace
) -> dict[str, Any]:
    """Print with the user's own layout if it can take the data, and else with the new one."""
    warn, name, own = pace.feedback.pushWarning, "", None
    unkept = [maps.layout, *maps.layers]
    try:
        pace.begin(tr("Drawing the maps…"), 20)
        try:
            own = kept.renew(maps) if kept else None
        except OSError as error:
            warn(tr("The layout could not be kept: {why}", why=error))
        outdated = kept.mark_outdated(own) if kept else []
        if own is not None:
            name = own.name()
            pace.feedback.pushInfo(tr("Printed with your layout '{name}'.", name=name))
            if unsafe := in_project.unsafe_layers(own, plan):
                warn(
                    tr(
                        "Your layout also draws {layers}. Check that no page shows a home.",
                        layers=short_list(unsafe),
                    )
                )
            unkept.insert(0, own.clone())  # she may change or remove her own while it is drawn
            pace.depend_on(own.atlas().coverageLayer())
        elif outdated:
            warn(
                tr(
                    "These maps lack your changes to the layout '{name}', which cannot hold the "
                    "plan as it is now: it has more districts, longer texts, or other figures or "
                    "paper, or the layout has lost its atlas. Copy your items to the new layout.",
                    name=outdated[0],
                )
            )
        pages = export(unkept[0], path, pace)
        if kept and own is None:
            try:
                name, unkept = kept.add(maps), []
            except OSError as error:  # the PDF is written, and is what matters most
                warn(tr("The layout could not be kept: {why}", why=error))
    finally:
        for each in unkept:  # the garbage collector might destroy them in another thread
            sip.delete(each)
    return {"PAGES": pages, "LAYOUT": name}


def _title(layer: QgsVectorLayer) -> str:
    """The dialog names its plans. The name of any other is only that of a file."""
    is_named = record_of(layer).get("name")
    return tr("Care districts: {plan}", plan=plan_name(layer)) if is_named else tr("Care districts")
