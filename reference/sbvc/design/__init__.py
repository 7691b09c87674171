"""Offline procedures that make tables for the codec."""
