"""Talks to the Didban server."""
