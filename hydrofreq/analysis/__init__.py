"""The questions that users ask of their records, answered as plain result objects."""
