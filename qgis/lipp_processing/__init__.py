"""lipp's algorithms for the Processing Toolbox of QGIS."""

from .provider import Plugin


def classFactory(iface: object) -> Plugin:
    return Plugin()
