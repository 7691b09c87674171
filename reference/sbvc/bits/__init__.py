"""Bit reading and writing, Huffman codes and packets."""
