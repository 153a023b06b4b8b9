"""Rational arithmetic: integer pivoting, linear systems, exact measures, the certificate."""
