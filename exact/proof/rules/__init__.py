"""The rules of inference. The kernel accepts no rule from outside this package."""
