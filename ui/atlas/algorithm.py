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
        maps = TeamMaps(project or QgsProject.instance(), contents, PAPERS[values["PAPER"]], pace)
        name = ""
        try:
            pace.begin(tr("Drawing the maps…"), 20)
            export(maps.layout, path, pace)
            if project and values["KEEP_LAYOUT"]:
                try:
                    name = in_project.keep(project, maps.layout, maps.layers, layer)
                except OSError as error:  # the PDF is written, and is what matters most
                    feedback.pushWarning(tr("The layout could not be kept: {why}", why=error))
        finally:
            if not name:  # the garbage collector might destroy them in another thread
                for each in (maps.layout, *maps.layers):
                    sip.delete(each)
        return {"OUTPUT": str(path), "PAGES": maps.pages, "LAYOUT": name}

    def _plan(self, given: dict[str, Any], context: QgsProcessingContext) -> QgsVectorLayer:
        layer, value = self.parameterAsVectorLayer(given, "INPUT", context), given.get("INPUT")
        project = context.project()
        is_loaded = layer is not None and project is not None and project.mapLayer(layer.id())
        if not is_loaded and (file := file_named(value, context)):
            layer = source.opened(file, self.parameterAsString(given, "INPUT", context))
        if layer is None or not layer.isValid():
            raise InputError(self.invalidSourceError(given, "INPUT"))
        return source.checked_units(layer)


def _title(layer: QgsVectorLayer) -> str:
    """The dialog names its plans. The name of any other is only that of a file."""
    is_named = record_of(layer).get("name")
    return tr("Care districts: {plan}", plan=plan_name(layer)) if is_named else tr("Care districts")
