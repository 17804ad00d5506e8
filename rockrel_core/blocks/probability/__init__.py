"""The chance that tunnel blocks form and fail when the joints scatter."""
