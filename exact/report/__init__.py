"""Results as text, JSON, CSV, HTML, LaTeX and Excel."""
