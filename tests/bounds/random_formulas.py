"""Random formulas, each as text and as an independent function on mpmath numbers."""

import operator

import mpmath

mp = mpmath.MPContext()
mp.dps = 90

_UNARY = {
    "exp({})": mp.exp,
    "sin({})": mp.sin,
    "cos({})": mp.cos,
    "abs({})": abs,
    "({})^2": lambda a: a**2,
    "({})^3": lambda a: a**3,
    "sqrt(abs({}))": lambda a: mp.sqrt(abs(a)),
    "log(1+({})^2)": lambda a: mp.log(1 + a * a),
    "1/(2+sin({}))": lambda a: 1 / (2 + mp.sin(a)),
}
_BINARY = {
    "({}+{})": operator.add,
    "({}-{})": operator.sub,
    "({})*({})": operator.mul,
    "min({},{})": min,
    "max({},{})": max,
}
_SINGULAR = {  # on 0 < x < 1, with limits at both ends
    "x": lambda x: x,
    "(1-x)": lambda x: 1 - x,
    "sqrt(x)": mp.sqrt,
    "x*log(x)": lambda x: x * mp.log(x),
    "(1-x)*log(1-x)/x": lambda x: (1 - x) * mp.log(1 - x) / x,
    "(exp(x)-1)/x": lambda x: mp.expm1(x) / x,
    "x^x": lambda x: x**x,
    "exp(-1/x)": lambda x: mp.exp(-1 / x),
}


def formula(random, names, depth):
    """Text, and a function of a dictionary of values, for variables between 0 and 1."""
    roll = random.random()
    if depth == 0 and roll < 0.25:
        top, bottom = random.randint(-9, 9), random.randint(1, 7)
        return f"({top}/{bottom})", lambda at: mp.mpf(top) / bottom
    if depth == 0:
        name = random.choice(names)
        text = "x" if roll < 0.7 else random.choice(list(_SINGULAR))
        shown = text.replace("exp", "EXP").replace("x", name).replace("EXP", "exp")
        return f"({shown})", lambda at: _SINGULAR[text](at[name])
    table = _UNARY if roll < 0.35 else _BINARY
    pattern = random.choice(list(table)[:3] if 0.35 <= roll < 0.85 else list(table))
    parts = [formula(random, names, depth - 1) for _ in range(pattern.count("{}"))]
    text = pattern.format(*(part[0] for part in parts))
    return text, lambda at: table[pattern](*(part[1](at) for part in parts))


def points(random, names, count):
    """Inside the unit box, many of them very near its faces."""

    def coordinate():
        near = mp.mpf(10) ** -random.randint(1, 20)
        return random.choice([near, 1 - near, *[mp.mpf(random.uniform(1e-9, 1 - 1e-9))] * 4])

    return [{name: coordinate() for name in names} for _ in range(count)]


def number(fraction):
    if isinstance(fraction, float):
        return mp.mpf(fraction)
    return mp.mpf(fraction.numerator) / fraction.denominator
