"""What everything shares: records, design floods, options, messages and errors."""
