"""One fit for every cell of an array, a grid or a river network."""
