"""A project: its settings, rules, plans and totals."""
