"""Exact changes of a least-squares family, which the searches, the reports and the pictures share."""
