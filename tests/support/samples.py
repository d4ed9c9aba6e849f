"""A small model and its data, which many tests start from."""

MODEL = """\
set FROM;  # harbours we sail from
set TO;
# Sailing distance, in km
param km {FROM, TO} >= 0;
param need {TO} default 1;
var Ship {FROM, TO} >= 0;
minimize Cost: sum {f in FROM, t in TO} km[f,t] * Ship[f,t];
subject to Meet {t in TO}: sum {f in FROM} Ship[f,t] >= need[t];
"""

SETS = """\
set FROM := Oslo Bergen 'Mo i Rana';
set TO := Turku Riga;
"""

DATA = (
    SETS
    + """\
param km:      Turku  Riga :=
  Oslo            11    12
  Bergen          21    22
  'Mo i Rana'     31    32
;
"""
)


def at(text, before, after=""):
    """The text with the cursor between these two."""
    assert before + after in text
    return text.replace(before + after, f"{before}‸{after}", 1)
