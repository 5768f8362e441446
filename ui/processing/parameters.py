"""Declared parameters as Processing parameters, and their values back as plain data."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProperty,
)

from ...core.common.i18n import tr
from ...core.interface import parameters as kinds
from ..layers.compat import is_null

_SOURCE_TYPES = {
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "table": QgsProcessing.SourceType.TypeVector,
    "any": QgsProcessing.SourceType.TypeVectorAnyGeometry,
}


def definition_of(parameter: kinds.Parameter) -> QgsProcessingParameterDefinition:
    """The Processing parameter for a declared one, in the language in use."""
    qgis_class, options = _class_and_options(parameter)
    definition = qgis_class(
        parameter.name,
        tr(parameter.label),
        defaultValue=parameter.default,
        optional=parameter.optional,
        **options,
    )
    definition.setHelp(tr(parameter.help))
    if parameter.advanced:
        definition.setFlags(definition.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return definition


def _class_and_options(parameter: kinds.Parameter) -> tuple[Any, dict[str, Any]]:
    if isinstance(parameter, kinds.Layer):
        types = [_SOURCE_TYPES[kind] for kind in parameter.geometry or ("table",)]
        return QgsProcessingParameterFeatureSource, {"types": types}
    if isinstance(parameter, kinds.Field):
        return QgsProcessingParameterField, {
            "parentLayerParameterName": parameter.layer,
            "allowMultiple": parameter.multiple,
        }
    if isinstance(parameter, kinds.Number):
        number = QgsProcessingParameterNumber.Type
        return QgsProcessingParameterNumber, {
            "type": number.Integer if parameter.whole else number.Double,
            "minValue": parameter.minimum,
            # Qt's box for whole numbers overflows beyond 32 bits, and then refuses every value.
            "maxValue": min(parameter.maximum, 2**31 - 1) if parameter.whole else parameter.maximum,
        }
    if isinstance(parameter, kinds.Flag):
        return QgsProcessingParameterBoolean, {}
    if isinstance(parameter, kinds.Choice):
        return QgsProcessingParameterEnum, {"options": [tr(text) for text in parameter.options]}
    if isinstance(parameter, kinds.File):
        return QgsProcessingParameterFile, {"fileFilter": tr(parameter.file_filter)}
    if isinstance(parameter, kinds.Matrix):
        return QgsProcessingParameterMatrix, {"headers": [tr(text) for text in parameter.headers]}
    if isinstance(parameter, kinds.LayerOutput):
        return QgsProcessingParameterFeatureSink, {
            "type": _SOURCE_TYPES[parameter.geometry],
            "createByDefault": parameter.by_default,
        }
    if isinstance(parameter, kinds.FileOutput):
        return QgsProcessingParameterFileDestination, {
            "fileFilter": tr(parameter.file_filter),
            "createByDefault": not parameter.optional,
        }
    if isinstance(parameter, kinds.Text):
        return QgsProcessingParameterString, {}
    raise TypeError(parameter)


def plain_value(
    algorithm: QgsProcessingAlgorithm,
    parameter: kinds.Parameter,
    given: dict[str, Any],
    context: QgsProcessingContext,
) -> Any:
    """The value of a parameter that is not a layer.

    It is checked by its declaration, because Processing would quietly put the default in place
    of a value that it cannot read.
    """
    value = given.get(parameter.name)
    if isinstance(value, QgsProperty):
        value, _ = value.value(context.expressionContext())
    if is_null(value):
        value = None
    elif isinstance(value, list):
        value = [None if is_null(cell) else cell for cell in value]
        if len(value) == 1 and not isinstance(parameter, kinds.Field):
            value = value[0]
    elif isinstance(parameter, kinds.File):
        value = algorithm.parameterAsFile(given, parameter.name, context)
    return parameter.checked(value)
