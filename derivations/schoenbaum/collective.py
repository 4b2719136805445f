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
nu, mu_a, mu_i = symbols("nu mu_a mu_i", cls=Function, real=True)  # disablement, and two deaths
g = Function("g", real=True)  # the burden of an invalid's children

OF_AGE = 18  # a child's supplement ends
CAP = 3  # a sixth of the pension for each child, and at most a half in all
FLAT = Rational(85, 100)  # stands in for the cap, and for orphans


def D(table: Function, age: Expr) -> Expr:
    return table(age) * v**age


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
dying = l_i(x + t + tau) * mu_i(x + t + tau) / l_i(x + t)  # of those, tau years later again
released_once = disabled * dying * g(x + t + tau) * v ** (t + tau)  # (5)
released_in_all = Integral(released_once, (tau, 0, omega_i - x - t))  # (6)
net = brought - released_in_all  # (7)
value_in_time = Integral(net, (t, 0, omega_a - x)) / l_aa(x)


def A_k(y: Expr) -> Expr:
    """What the death of an invalid now aged y will release."""
    return Integral(D(l_i, xi) * mu_i(xi) * g(xi), (xi, y, omega_i)) / D(l_i, y)


N_ai = Integral(D(l_aa, y) * nu(y) * (g(y) - A_k(y)), (y, x, omega_a))
value = N_ai / D(l_aa, x)  # (8)


def N_a(D_aa: Expr, burden: Expr, released: Expr) -> Expr:
    """(9) times D_aa at the age of valuation. The arguments are those at the age of retirement."""
    return FLAT * D_aa * (burden - released)


old_age = N_a(D(l_aa, s), g(s), A_k(s)) / D(l_aa, x)  # (9)
