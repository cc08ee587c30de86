"""Two stations joined by a bivariate extreme-value model."""
