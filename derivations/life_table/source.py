"""What this source offers the engine."""

from exact.sources import Source

SOURCE = Source(name="life-table", title="Life tables and commutation columns")
