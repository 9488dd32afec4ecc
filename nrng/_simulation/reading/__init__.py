"""What is read from a result: estimates with their errors, risk measures and tables."""
