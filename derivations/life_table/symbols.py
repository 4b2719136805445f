"""The quantities of a life table. Each is a column, and a role that a printed column may play."""

from dataclasses import dataclass
from typing import Literal

from sympy import Expr, IndexedBase, Symbol

x = Symbol("x", real=True)  # the age
n = Symbol("n", positive=True)  # the years to the next row
w = Symbol("w", positive=True)  # the years since the last row
i = Symbol("i", real=True)  # the rate of interest


def v(years: Expr | int) -> Expr:
    return (1 + i) ** -years


Shape = Literal["falling", "rate", "chance", "years", "any"]
"""Unscaled, a rate is mostly small, a chance is at most 1, and years run from 1 to a lifetime."""


@dataclass(frozen=True)
class Role:
    name: str
    meaning: str
    shape: Shape
    latex: str
    headings: tuple[str, ...]
    """Beginnings of what publishers call it. They break ties, and never decide alone."""


ROLES: dict[str, Role] = {}


def role(
    name: str, meaning: str, shape: Shape = "any", latex: str = "", headings: str = ""
) -> IndexedBase:
    ROLES[name] = Role(name, meaning, shape, latex, tuple(headings.split() or name[:1]))
    return IndexedBase(Symbol(name))


# fmt: off
q = role("qx", "chance of dying within the interval", "rate", "q_{#}", "q nq prob sterbew")
p = role("px", "chance of surviving the interval", "chance", "p_{#}", "p np")
l = role("lx", "survivors", "falling", "l_{#}", "l surv living alive überleb")  # noqa: E741
d = role("dx", "deaths among the survivors", "any", "d_{#}", "d nd dying gestorb décès")
m = role("mx", "central death rate", "rate", "m_{#}", "m nm")
a = role("ax_lived", "years lived in the interval by those who die in it", "any", "a_{#}", "a na")
f = role("fx", "share of the interval lived by those who die in it", "chance", "f_{#}", "f a")
L = role("Lx", "years lived in the interval", "any", "L_{#}", "L nL")
T = role("Tx", "years lived from this age on", "falling", "T_{#}")
e = role("ex", "complete expectation of life", "years", r"\mathring{e}_{#}", "e life")
e_curtate = role("ex_curtate", "curtate expectation of life", "years", "e_{#}")
sum_l = role("sum_lx", "sum of the survivors from this age on", "falling", r"\Sigma l_{#}", "Σ sum")
sum_l_after = role("sum_lx_after", "sum of the survivors after this age", "falling", "", "Σ sum")
ratio = role("Lx_ratio", "survival ratio from this interval to the next", "chance", "", "S P nS")
ratio_in = role("Lx_ratio_in", "survival ratio into this interval", "chance", "", "S P nS")
mu = role("mux", "force of mortality", "rate", r"\mu_{#}", "μ µ mu force")
one_in = role("one_in", "number of whom one dies", "any", "1/q_{#}", "1/ one")
deaths = role("deaths", "observed deaths", "any", "", "D death")
exposure = role("exposure", "population exposed to risk", "any", "", "P E pop expos")

discount = role("vx", "discount factor", "any", "v^{#}")
D = role("Dx", "discounted survivors", "any", "D_{#}")
N = role("Nx", "sum of D from this age on", "falling", "N_{#}")
S = role("Sx", "sum of N from this age on", "falling", "S_{#}")
N_old = role("Nx_after", "sum of D from the next age on, the older N", "falling", "N_{#}")
S_old = role("Sx_after", "sum of the older N from this age on", "falling", "S_{#}")
D_bar = role("Dx_bar", "mean of D over the year", "any", r"\bar{D}_{#}")
N_bar = role("Nx_bar", "N for an annuity paid continuously", "falling", r"\bar{N}_{#}")
N_ring = role("Nx_ring", "N for a complete annuity", "falling", r"\mathring{N}_{#}")
N_12 = role("Nx_12", "N for an annuity-due paid monthly", "falling", "N^{(12)}_{#}")
due = role("ax_due", "life annuity-due", "years", r"\ddot{a}_{#}", "a ä")
complete = role("ax_complete", "complete life annuity", "years", r"\mathring{a}_{#}")
life_estate = role("life_estate", "value of the income for life", "chance", "", "life")
A2 = role("A2x", "second moment of the whole-life insurance", "chance", "{}^2A_{#}", "A 2A ²A")
P = role("Px", "yearly premium for whole life", "rate", "P_{#}")
rising_due = role("Iax_due", "increasing annuity-due", "any", r"(I\ddot{a})_{#}")
# fmt: on
