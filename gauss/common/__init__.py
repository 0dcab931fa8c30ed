"""What every layer uses: limits, the time budget, messages, and numbers and tables as text."""
