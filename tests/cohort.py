"""An independent check of the model: one cohort followed year by year, with no commutation."""

import random
from fractions import Fraction

FACTORS = {
    "half-year": lambda u, t: (2 - 2 * u) / (2 - u),
    "spitzer": lambda u, t: 1 - u / 2,
    "lewin": lambda u, t: 1 - u / (2 - t),
    "parts:3": lambda u, t: (1 - u) * (Fraction(1, 3) + 1 / (3 - u) + 1 / (3 - 2 * u)),
}


def random_basis(seed):
    """Arguments for `Basis`: any first age, and incidence that reaches 1 or stops early."""
    chance = random.Random(seed)
    count = chance.randint(12, 18)
    q = [Fraction(chance.randint(1, 60), 1000) for _ in range(count - 1)] + [Fraction(1)]
    u = [Fraction(chance.randint(70, 300), 1000) for _ in range(count - 1)] + [Fraction(1)]
    p = [Fraction(chance.randint(0, 50), 1000) for _ in range(count - 3)]
    if chance.random() < 0.5:
        p[-1] = Fraction(1)
    if chance.random() < 0.3:
        u[chance.randint(1, count - 3)] = Fraction(chance.choice([0, 1]))
    return {"first_age": chance.randint(0, 70), "p": p, "u": u, "q": q}


class Cohort:
    def __init__(self, first_age, p, u, q, interest, method="half-year"):
        self.first, self.count, self.u, self.v = first_age, len(q), u, 1 + Fraction(interest)
        self.p = p = [*p, *[0] * (len(q) - len(p))]
        self.new, self.active = [0], [Fraction(1)]
        living, invalid = Fraction(1), 0
        for k in range(len(q) - 1):
            self.new.append(self.active[k] * p[k] * FACTORS[method](u[k], q[k]))
            living, invalid = living * (1 - q[k]), invalid * (1 - u[k]) + self.new[-1]
            self.active.append(0 if 1 in p[: k + 1] else living - invalid)

    def _pension(self, policy, k):
        year = k - (policy.age - self.first) - policy.waiting
        if year < 1:
            return 0
        if policy.scale and year <= len(policy.scale):
            return policy.scale[year - 1]
        if policy.start is not None:
            steps = policy.retire - policy.age - policy.waiting - 1
            return policy.start + (policy.pension - policy.start) * min(year - 1, steps) / steps
        return policy.pension

    def _part_year(self, policy, k):
        """Those counted for half a year's pension in the year that ends at k."""
        everyone = self.active[k - 1] * self.p[k - 1]
        if self.u[k - 1] != 1:
            everyone = self.new[k] * (2 - self.u[k - 1]) / (2 - 2 * self.u[k - 1])
        heads = {None: Fraction(0), "upper": everyone, "lower": self.new[k]}
        heads["mean"] = (everyone + self.new[k]) / 2
        return heads[policy.correction] * self._pension(policy, k) / 2 / ((1 + self.v) / 2)

    def flows(self, policy, years):
        """From `years` on, valued then: benefits, premiums of 1, refunds of each; the members."""
        entry = policy.age - self.first
        now = entry + years
        benefits = annual = single_refunds = annual_refunds = pensions = invalids = Fraction(0)
        for k in range(entry, self.count):
            discount = self.v ** (now - k)
            if k > entry:
                pensions = pensions * (1 - self.u[k - 1]) + self.new[k] * self._pension(policy, k)
                invalids *= 1 - self.u[k - 1]
                invalids += self.new[k] if k > entry + policy.waiting else 0
            if k == now:
                members = self.active[k] + invalids
            if k >= now:
                retired = policy.retire is not None and self.first + k >= policy.retire
                benefits += (pensions + retired * policy.pension * self.active[k]) * discount
                annual += (not retired) * self.active[k] * discount
            if k > now:
                benefits += self._part_year(policy, k) * discount * self.v
                if policy.refund and k <= entry + policy.waiting:
                    single_refunds += self.new[k] * discount
                    annual_refunds += self.new[k] * (k - entry) * discount
        return benefits, annual, single_refunds, annual_refunds, members

    def premiums(self, policy):
        benefits, annual, single_refunds, annual_refunds, members = self.flows(policy, 0)
        return benefits / (members - single_refunds), benefits / (annual - annual_refunds)

    def reserves(self, policy, years):
        single, yearly = self.premiums(policy)
        benefits, annual, single_refunds, annual_refunds, members = self.flows(policy, years)
        return (
            (benefits + single * single_refunds) / members,
            (benefits + yearly * (annual_refunds - annual)) / members,
        )
