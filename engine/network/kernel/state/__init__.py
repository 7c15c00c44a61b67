"""The records that the kernel works on, and how it reaches them."""
