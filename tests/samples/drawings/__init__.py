"""Sections drawn in every format and style."""
