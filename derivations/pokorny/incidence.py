"""Part V: Heym's law for the chance of becoming invalid."""

from sympy import Rational, symbols

a, z = symbols("a z", integer=True)  # the first age, and the age at which all are invalid
x = symbols("x", real=True)  # years since the first age

accidents = Rational(1, 1000)  # the same at every age
illness = Rational(2, 100_000)  # at the first age; it grows by a constant ratio
growth = (1 - accidents) / illness  # over all the years, so that p reaches 1

heym = accidents + illness * growth ** (x / (z - a - 1))  # (37) p at age a + x
heym_original = heym.xreplace({a: 20, z: 80})  # (36)
