"""Bringing saved workbooks up to date in place."""
