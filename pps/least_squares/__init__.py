"""The hull of the least-squares solutions of a tall system, and regression on tables."""
