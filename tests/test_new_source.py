"""The paper that docs/architecture.md adds, installed as a distribution of its own."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "architecture.md"


def test_a_source_is_found_through_its_entry_point(tmp_path):
    blocks = re.findall(r'title="([^"]+)"\n(.*?)```', PAGE.read_text("utf-8"), re.DOTALL)
    for name, body in blocks:
        (tmp_path / name).write_text(body)
    group = tomllib.loads(dict(blocks)["pyproject.toml"])["project"]["entry-points"]
    record = tmp_path / "makeham-1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: makeham\nVersion: 1\n")
    entry = group["exact.sources"]["makeham"]
    (record / "entry_points.txt").write_text(f"[exact.sources]\nmakeham = {entry}\n")

    def exact(line):
        command = [sys.executable, "-m", "exact", *line.split(), "--format", "json"]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return json.loads(subprocess.run(command, env=environment, capture_output=True).stdout)

    (row,) = exact("table --sheet makeham --rows 50 --digits 3")["rows"]
    assert row == {"x": 50, "mu": "0.00570"}  # 0.0007 + 0.00005·10²
    assert [claim["verdict"] for claim in exact("verify makeham")["claims"]] == ["proved"]
