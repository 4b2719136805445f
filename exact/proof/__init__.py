"""The proof kernel: write claims with their steps, and `verify` gives each a verdict."""

from exact.proof.claim import Assumption, Claim, Step
from exact.proof.columns import column_assumptions
from exact.proof.kernel import verify
from exact.proof.results import Result, Verdict, Verification
from exact.proof.rules.arguments import HYPOTHESIS, Cases, Induction, Monotone, SameDerivative
from exact.proof.rules.integrals import Antiderivative, ByParts, ChangeOfVariable
from exact.proof.rules.limit import Limits
from exact.proof.rules.limit_of_sums import Dominated, RiemannSum
from exact.proof.rules.ranges import Reverse, Shift, Split, Swap, TailSum, Telescope
from exact.proof.rules.series import PowerSum, Series

__all__ = [
    "HYPOTHESIS",
    "Antiderivative",
    "Assumption",
    "ByParts",
    "Cases",
    "ChangeOfVariable",
    "Claim",
    "Dominated",
    "Induction",
    "Limits",
    "Monotone",
    "PowerSum",
    "Result",
    "Reverse",
    "RiemannSum",
    "SameDerivative",
    "Series",
    "Shift",
    "Split",
    "Step",
    "Swap",
    "TailSum",
    "Telescope",
    "Verdict",
    "Verification",
    "column_assumptions",
    "verify",
]
