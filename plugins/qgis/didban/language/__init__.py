"""Gives every text in English or Persian."""
