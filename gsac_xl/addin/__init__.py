"""Builds and installs the Excel add-in."""
