"""Second stage: what a cell says, as a number, a date or a word."""
