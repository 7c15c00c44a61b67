"""Moving power between pools, on their own node and over the links."""
