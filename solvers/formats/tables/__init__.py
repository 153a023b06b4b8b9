"""Games in tables: CSV, TSV, .xlsx and the like."""
