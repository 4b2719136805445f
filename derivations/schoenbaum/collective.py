"""The collective method, (1)–(9): the value of a supplement of 1 a year for each child.

Unlike Pokorný's, this v is the discount factor. l, l_aa and l_i are the tables of children, actives
and invalids, and the last two end at the ages omega_a and omega_i.
"""

from sympy import Expr, Function, Integral, Rational, Symbol, symbols

x, y, z, xi, t, tau = symbols("x y z xi t tau", real=True)
s, omega_a, omega_i = symbols("s omega_a omega_i", real=True)
v = Symbol("v", positive=True)
l, l_aa, l_i, L = symbols("l l_aa l_i L", cls=Function, positive=True)  # noqa: E741
L_z = Function("L_z", real=True)  # L_z(x, z): the children aged z of the L(x) men aged x
nu, mu_i = symbols("nu mu_i", cls=Function, real=True)  # the forces: disablement, invalids' death
g = Function("g", real=True)  # the burden of an invalid's children

NOTATION = {
    "l": "l_{#}",
    "l_aa": "l^{aa}_{#}",
    "l_i": "l^i_{#}",
    "L": "L_{#}",
    "L_z": "L_{#}",
    "nu": r"\nu_{#}",
    "mu_i": r"\mu^i_{#}",
    "g": "g_{#}",
}

OF_AGE = 18  # a child's supplement ends
CAP = 3  # a sixth of the pension for each child, and at most a half in all
FLAT = Rational(85, 100)  # stands in for the cap, and for orphans


def D(table: Function, age: Expr) -> Expr:
    return table(age) * v**age


def kept(table: Function, age: Expr, years: Expr) -> Expr:
    """The value at this age of 1 that is due after some years, if still in the table."""
    return table(age + years) / table(age) * v**years


def child_annuity(z: Expr) -> Expr:
    """(1) Paid continuously to a child aged z."""
    return Integral(D(l, y), (y, z, OF_AGE)) / D(l, z)


def per_man(each: Expr) -> Expr:
    """The total over the children of a man aged x, of something that depends on their age z."""
    return Integral(L_z(x, z) * each, (z, 0, OF_AGE)) / L(x)


children = per_man(Rational(1))  # (2)
burden = per_man(child_annuity(z))  # (3)

disabled = l_aa(x + t) * nu(x + t)  # of l_aa(x) actives, t years on
brought = disabled * g(x + t) * v**t  # (4)


def at_death(age: Expr) -> Expr:
    """What the deaths of invalids release, tau years after this age."""
    return kept(l_i, age, tau) * mu_i(age + tau) * g(age + tau)


def until_death(age: Expr) -> Expr:
    return Integral(at_death(age), (tau, 0, omega_i - age))


released_once = disabled * v**t * at_death(x + t)  # (5)
released_in_all = disabled * v**t * until_death(x + t)  # (6)
net = disabled * v**t * (g(x + t) - until_death(x + t))  # (7)


def A_k(y: Expr) -> Expr:
    """What the death of an invalid now aged y will release."""
    return Integral(D(l_i, xi) * mu_i(xi) * g(xi), (xi, y, omega_i)) / D(l_i, y)


N_ai = Integral(D(l_aa, y) * nu(y) * (g(y) - A_k(y)), (y, x, omega_a))
value = N_ai / D(l_aa, x)  # (8)


def N_a(D_aa: Expr, burden: Expr, released: Expr) -> Expr:
    """(9) times D_aa at the age of valuation. The arguments are those at the age of retirement."""
    return FLAT * D_aa * (burden - released)


old_age = N_a(D(l_aa, s), g(s), A_k(s)) / D(l_aa, x)  # (9)
