"""Columns of formulas: parse, order, compile, evaluate, trace."""
