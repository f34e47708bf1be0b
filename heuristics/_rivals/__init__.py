"""The six algorithms that the paper compares VIG with. docs/rivals.md lists our choices."""
