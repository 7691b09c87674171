"""A second decoder, which follows the text of the specification one sample at a time.

It shares nothing with `sbvc`, and reads its tables from the specification's Markdown. It is
there to show that the text is complete and right, so it is plain rather than fast. Comments
give the clause or equation; the specification's names are written in snake case.
"""
