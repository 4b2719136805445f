"""The examples in the README and the manual run, and print what the pages say."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def matches(expected, printed):
    """White space is not compared, and a line `...` stands for any lines."""
    parts = re.split(r"^\s*\.\.\.\s*$", expected, flags=re.MULTILINE)
    pattern = ".*".join(re.escape("".join(part.split())) for part in parts)
    return re.fullmatch(pattern, "".join(printed.split())) is not None


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(kind in ("console", "pycon") for kind, _, _ in blocks(page))],
    ids=lambda page: page.name,
)
def test_examples(page, exact, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, title, body in blocks(page):
        if title:
            Path(title).write_text(body, "utf-8")
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif kind == "console":
            for example in re.split(r"^\$ ", body.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
                line, _, expected = example.partition("\n")
                run = exact(*shlex.split(line)[1:])
                printed = run.err if run.status == 2 else run.out
                assert matches(expected, printed), f"{line}\n{printed}"


def test_links_lead_somewhere():
    for page in PAGES:
        prose = BLOCK.sub("", page.read_text("utf-8"))
        for target in re.findall(r"\]\((?!http)([^)#]+)", re.sub(r"`[^`]*`", "", prose)):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
