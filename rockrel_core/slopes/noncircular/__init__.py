"""The search for a slip surface of any concave shape, which follows weak layers."""
