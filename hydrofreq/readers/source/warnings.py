"""The warnings that arise in opening a file."""

WARNING_CODES = {
    "hidden-sheet": "A hidden sheet holds more data than the visible one that was read.",
    "stray-cells": "A few cells far from a sheet's table were left out.",
    "uncalculated-formulas": "A workbook holds formulas whose results were never saved.",
}
