"""Reports: the views of results, composed into a document.

`analyses` runs what the `report` command asks for, and `writing` makes a file of the contents.
"""
