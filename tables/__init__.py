"""Published tables as data, one folder to a table. Installed as `exact_tables`."""
