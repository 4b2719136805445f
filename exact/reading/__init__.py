"""Users' files to a printed table."""
