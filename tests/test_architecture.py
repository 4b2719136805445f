"""Rules of the design that hold for the whole tree."""

import ast
import importlib
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SOURCES = sorted([*ROOT.glob("exact/**/*.py"), *ROOT.glob("derivations/**/*.py")])
PUBLIC = [
    "exact",
    "exact.sources",
    "exact.proof",
    "derivations.pokorny",
    "derivations.life_table",
    "derivations.schoenbaum",
]


def nodes(path, kind):
    return [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, kind)]


def imports(path):
    plain = [alias.name for node in nodes(path, ast.Import) for alias in node.names]
    return plain + [node.module for node in nodes(path, ast.ImportFrom)]


def calls(path):
    functions = [node.func for node in nodes(path, ast.Call)]
    return {
        getattr(function, "id", None) or getattr(function, "attr", "") for function in functions
    }


def under(path, *folders):
    return any(path.is_relative_to(ROOT / folder) for folder in folders)


def test_the_engine_knows_no_paper():
    for path in SOURCES:
        if under(path, "exact"):
            papers = [name for name in imports(path) if name.startswith(("derivations", "exact_t"))]
            assert not papers, path


def test_the_lower_layers_do_not_import_the_upper():
    upper = ("exact.cli", "exact.audit", "exact.proof", "exact.bounds")
    for path in SOURCES:
        if under(path, "exact/numbers", "exact/sheet", "exact/reading"):
            assert not [name for name in imports(path) if name.startswith(upper)], path


def test_only_the_command_line_prints():
    assert [
        path for path in SOURCES if "print" in calls(path) and not under(path, "exact/cli")
    ] == []


def test_text_never_reaches_an_evaluator():
    unsafe = {"sympify", "parse_expr", "solveset", "nsimplify"}
    assert not [path for path in SOURCES if calls(path) & unsafe]
    named = [node.func for path in SOURCES for node in nodes(path, ast.Call)]
    assert not [name for name in named if isinstance(name, ast.Name) and name.id == "eval"]


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in SOURCES}
    assert set(listed) == found | {"exact_tables"}


@pytest.mark.parametrize("package", PUBLIC)
def test_the_public_names_exist_and_are_documented(package):
    pages = ["api.md", "derivations.md"] if package == "exact.proof" else ["api.md"]
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    module = importlib.import_module(package)
    for name in module.__all__:
        assert getattr(module, name) is not None
        assert f"`{name}" in manual
