"""Pictures, Y4M and raw YUV files, and picture quality."""
