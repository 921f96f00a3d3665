"""Substance, land use and soil in; results with intermediates, notes and provenance out."""
