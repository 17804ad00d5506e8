"""The method of slices, over many surfaces or many draws at once, and the search for a circle.

Arrays hold one surface or draw in each place of their last axis; a length of 1 is shared by all.
"""
