"""Results as tables, JSON, CSV, plots and reports. Nothing is computed here."""
