"""Printed numbers, rounding rules, the arithmetics and certified digits."""
