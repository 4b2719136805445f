"""Relations, conventions, misprints and reliable digits. It knows no paper."""
