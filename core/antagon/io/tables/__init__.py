"""CSV tables: writing them, and reading them as a spreadsheet saved them."""
