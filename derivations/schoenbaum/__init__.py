"""E. Schoenbaum, K matematice pensijního pojišťování."""
