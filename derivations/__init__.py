"""The mathematics, one package to a source."""
