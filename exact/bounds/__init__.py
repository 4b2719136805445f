"""Certified bounds on an expression, and verdicts on identities and inequalities."""
