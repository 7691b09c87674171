"""The low-delay rate controllers of RATE, and the interface that they share with users' own."""
