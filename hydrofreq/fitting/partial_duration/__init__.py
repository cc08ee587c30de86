"""The partial duration series of a dated record: its peaks, and its frequent events."""
