"""The filter-bank theory of BANK and SUB as running code, exact in fractions (annex I)."""
