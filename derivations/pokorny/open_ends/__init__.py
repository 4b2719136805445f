"""What Pokorný left open: the mortality table of actives, and Heym's law as a source of p."""
