"""Styles, labels and stacks the output layers once QGIS has added them to the project."""

from __future__ import annotations

from typing import Callable, Sequence

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsLayerTree,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRendererCategory,
    QgsSingleBandPseudoColorRenderer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

Style = Callable[[QgsMapLayer], None]

_ROUTE_COLOURS = ("#0b5394", "#009e73", "#7b3294", "#222222", "#56b4e9", "#cc79a7")
_ERROR_COLOURS = ("#fffdf2", "#fdd98a", "#f28e3c", "#b8321a")
_VALUE_COLOURS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")

# QGIS calls a post-processor after its algorithm is gone, and loses the Python half of one that nothing refers to.
_finishers: list[_Finisher] = []


def on_loading(context: QgsProcessingContext, top_first: Sequence[tuple[str, Style]]) -> None:
    """Arranges for each output that QGIS will load to get its style, and to lie in the order given."""
    layer_ids = [""] * len(top_first)
    for rank, (output, style) in enumerate(top_first):
        if output and context.willLoadLayerOnCompletion(output):
            _finishers.append(_Finisher(style, layer_ids, rank))
            context.layerToLoadOnCompletionDetails(output).setPostProcessor(_finishers[-1])


class _Finisher(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Style, layer_ids: list[str], rank: int) -> None:
        super().__init__()
        self.style, self.layer_ids, self.rank = style, layer_ids, rank

    def postProcessLayer(self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        self.style(layer)
        layer.triggerRepaint()
        self.layer_ids[self.rank] = layer.id()
        if context.project() is not None:
            _stack(context.project().layerTreeRoot(), self.layer_ids)


def _stack(root: QgsLayerTree, layer_ids: list[str]) -> None:
    """QGIS adds outputs in the order of their file names, which may put the raster over the route."""
    present = [layer_id for layer_id in layer_ids if root.findLayer(layer_id) is not None]
    for upper_id, lower_id in zip(present, present[1:]):
        upper, lower = root.findLayer(upper_id), root.findLayer(lower_id)
        group = upper.parent()
        siblings = group.children()
        if lower in siblings[:siblings.index(upper)]:
            group.insertChildNode(siblings.index(upper) + 1, lower.clone())
            group.removeChildNode(lower)


def stops(layer: QgsVectorLayer) -> None:
    kinds = [
        ("Start", {"name": "square", "size": "3.6", "color": "#111111", "outline_color": "white"}),
        ("Sample", {"name": "circle", "size": "3", "color": "white", "outline_color": "#111111"}),
        ("No sample", {"name": "circle", "size": "1.4", "color": "#111111", "outline_style": "no"}),
    ]
    categories = [QgsRendererCategory(kind, QgsMarkerSymbol.createSimple({"outline_width": "0.4", **look}), kind)
                  for kind, look in kinds]
    kind = """CASE WHEN "stop" = 1 THEN 'Start' WHEN "samples" > 0 THEN 'Sample' ELSE 'No sample' END"""
    layer.setRenderer(QgsCategorizedSymbolRenderer(kind, categories))
    settings = _label("""CASE WHEN "samples" > 1 THEN "stop" || ' ×' || "samples" WHEN "samples" = 1 THEN to_string("stop")"""
                      """ WHEN "stop" = 1 THEN 'Start' END""", "#111111")
    settings.dist, settings.priority = 1.8, 10
    _show_labels(layer, settings)


def route(layer: QgsVectorLayer) -> None:
    names = dict.fromkeys(feature["name"] for feature in layer.getFeatures())
    categories = []
    for i, name in enumerate(names):
        colour = _ROUTE_COLOURS[i % len(_ROUTE_COLOURS)]
        arrows = QgsMarkerLineSymbolLayer()
        arrows.setInterval(22)
        arrows.setOffsetAlongLine(11)
        arrows.setSubSymbol(QgsMarkerSymbol.createSimple(
            {"name": "filled_arrowhead", "size": "3.4", "color": colour, "outline_style": "no"}))
        line = QgsLineSymbol.createSimple({"color": colour, "width": "0.6", "joinstyle": "round"})
        line.appendSymbolLayer(arrows)
        categories.append(QgsRendererCategory(name, line, name))
    layer.setRenderer(QgsCategorizedSymbolRenderer("name", categories))
    settings = _label('"name"', _ROUTE_COLOURS[0])
    settings.placement, settings.dist = QgsPalLayerSettings.Placement.Line, 1
    _show_labels(layer, settings)


def _label(expression: str, colour: str) -> QgsPalLayerSettings:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.8)
    text = QgsTextFormat()
    text.setSize(9)
    text.setColor(QColor(colour))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression, True
    settings.setFormat(text)
    return settings


def _show_labels(layer: QgsVectorLayer, settings: QgsPalLayerSettings) -> None:
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def error(layer: QgsRasterLayer) -> None:
    _shade(layer, 1, _ERROR_COLOURS)
    layer.renderer().setOpacity(0.7)  # keep-out zones and old samples show through


def prediction(layer: QgsRasterLayer) -> None:
    """Shows the first field in the units that were measured: its median under a transform, and otherwise its mean."""
    names = [layer.bandName(band + 1) for band in range(layer.bandCount())]
    median = names[0].partition(": ")[2][:-len("mean")] + "median"
    _shade(layer, next((i + 1 for i, name in enumerate(names) if name.partition(": ")[2] == median), 1), _VALUE_COLOURS)


def _shade(layer: QgsRasterLayer, band: int, colours: tuple[str, ...]) -> None:
    statistics = layer.dataProvider().bandStatistics(band)
    low, high = statistics.minimumValue, statistics.maximumValue
    steps = [(i / (len(colours) - 1), QColor(colour)) for i, colour in enumerate(colours)]
    ramp = QgsGradientColorRamp(steps[0][1], steps[-1][1], False, [QgsGradientStop(*step) for step in steps[1:-1]])
    shading = QgsColorRampShader(low, high, ramp)
    values = [(low + share * (high - low), colour) for share, colour in steps]
    shading.setColorRampItemList([QgsColorRampShader.ColorRampItem(value, colour, f"{value:.3g}") for value, colour in values])
    shader = QgsRasterShader()
    shader.setRasterShaderFunction(shading)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)
