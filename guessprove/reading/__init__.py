"""From what people write to the strict language, and to terms. Nothing here is trusted.

A line goes through named steps, and each result can be printed:

    pieces    every character is a formula, a label, a range, punctuation, a remark or a signature
    formulas  each formula is a tree, with its products and calls told apart
    lines     definitions are put in, and each formula is a clause with its label and range
    models    the tree is a strict model, by the rules of its family; or
    claims    the trees are a strict claim, with its range
"""
