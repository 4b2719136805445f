"""What this source offers the engine."""

from exact.sources import Source

SOURCE = Source(name="schoenbaum", title="E. Schoenbaum, K matematice pensijního pojišťování")
