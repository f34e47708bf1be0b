"""Two checks of a schedule that share no code with any solver."""
