"""The conformance kit of sbvc: test vectors, and the tools that use them."""
