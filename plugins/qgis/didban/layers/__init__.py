"""Makes, fills and styles the map's layers."""
