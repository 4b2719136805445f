"""The audit of the 1885 tables and of the worked examples."""
