"""Declarations, scopes, kinds and dimensions. Knows no data and computes no value."""
