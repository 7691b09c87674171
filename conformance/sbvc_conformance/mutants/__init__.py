"""Faults put into the reference decoder, to show that the vectors catch a wrong one."""
