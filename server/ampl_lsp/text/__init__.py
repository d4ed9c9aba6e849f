"""Bytes, encodings, positions, edits and cells. Knows no AMPL beyond how a member is spelt."""
