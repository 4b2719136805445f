"""From a printed table to the laws that it obeys. It screens in floats; the audit decides."""
