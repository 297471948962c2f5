"""Keeps the connection in the project. Only the id of the credentials goes there, and the secret stays in QGIS's store."""
from typing import Tuple

from qgis.core import QgsProject

SCOPE = "didban"


def save_connection(project: QgsProject, address: str, auth_id: str) -> None:
    project.writeEntry(SCOPE, "address", address)
    project.writeEntry(SCOPE, "authentication", auth_id)


def saved_connection(project: QgsProject) -> Tuple[str, str]:
    """Returns the address and the id of the credentials. Both are empty if the project has no connection."""
    return project.readEntry(SCOPE, "address")[0], project.readEntry(SCOPE, "authentication")[0]
