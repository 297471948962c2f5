"""Lets QGIS's own tools edit the registry."""
