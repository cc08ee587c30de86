"""What the methods' views share: typed tables, the answer's sentence, names and plots."""
