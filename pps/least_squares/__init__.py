"""The hull of the least-squares solutions of a tall system, and tests of its rank."""
