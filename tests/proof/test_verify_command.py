"""`exact verify` on a source, a claim and a user's file."""

import pytest

HEAD = "from sympy import *\nfrom exact.proof import *\nx = Symbol('x')\n"


@pytest.fixture
def run(exact, tmp_path):
    def on_file(text, *options):
        (tmp_path / "mine.py").write_text(HEAD + text)
        return exact("verify", tmp_path / "mine.py", *options)

    return on_file


def test_every_claim_that_a_file_makes_is_checked(run):
    text = "print('hello')\nfor c in (2, 3):\n    Claim(f'c{c}', ((x+1)**2, '=', x*x + c*x + 1))\n"
    result = run(text, "--format", "json")
    assert result.status == 1
    assert [(c["id"], c["verdict"]) for c in result.json["claims"]] == [
        ("c2", "proved"),
        ("c3", "refuted"),
    ]
    assert list(result.json["claims"][1]["counterexample"]["values"]) == ["x"]


def test_a_faulty_form_is_expected_to_be_refuted(run):
    right = "right = Claim('right', (x + x, '=', 2*x))\n"
    assert run(right + "Claim('p', (x + x, '=', 3*x), instead_of=right)").status == 0
    mistaken = run(right + "Claim('p', (x*(x + 1), '=', x*x + x), instead_of=right)")
    assert mistaken.status == 1
    assert "Proved, though marked as faulty: p." in mistaken.out


def test_a_proof_that_may_be_vacuous_says_so(run):
    text = "y = Symbol('y')\nClaim('c', x*y > Rational(9, 10), given=[x*x + y*y < 1, x*y > 1])"
    assert "holds only vacuously" in " ".join(run(text).out.split())
    assert run(text, "--format", "json").json["claims"][0]["may_be_vacuous"]


def test_a_forgotten_for_all_is_named(run):
    text = "F = IndexedBase('F')\nClaim('c', (F[1], '=', 1), by=Assumption('F', (F[x], '=', x)))"
    assert "add for_all=x" in run(text).out


def test_the_step_that_fails_is_named(run):
    result = run("Claim('c', ((x+1)**2, '=', x*(x+2) + 1), steps=[Step(x*x+2*x+1), Step(x*x+x+1)])")
    assert result.status == 1
    assert "c: undecided" in result.out
    assert "Step 2 was not shown" in result.out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Claim('c', (x, '=', x)", "line 4"),
        ("\nClaim('c', (y, '=', x))", "line 5: NameError"),
        ("Claim('c', (x, '=', 0.5))", "line 4: claim c: 0.5 has a float"),
        ("raise SystemExit(0)", "line 4"),
        ("", "makes no claim"),
    ],
)
def test_a_broken_file(run, text, message):
    result = run(text)
    assert result.status == 2
    assert message in result.err
    assert "Traceback" not in result.err


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("pokorni", "Did you mean pokorny?"),
        ("pokorny.99", "no such claim"),
        ("absent.py", "cannot be read"),
    ],
)
def test_an_unknown_target(exact, target, message):
    result = exact("verify", target)
    assert result.status == 2
    assert message in result.err


def test_one_formula_opens_with_its_steps_its_printed_form_and_its_lemmas(exact):
    result = exact("verify", "pokorny.28")
    assert result.status == 0
    order = ["pokorny.28: proved", "pokorny.28.printed: refuted", "Counterexample", "telescoping"]
    places = [result.out.index(words) for words in order]
    assert places == sorted(places)


def test_steps_as_latex(exact):
    result = exact("verify", "pokorny.6.riemann", "--format", "latex")
    assert result.status == 0
    assert all(word in result.out for word in (r"\lim", r"\sum", r"\int", "Riemann sum"))
