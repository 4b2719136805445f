"""Life tables and commutation columns."""
