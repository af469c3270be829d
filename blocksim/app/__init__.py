"""`blocksim app`: a page in the browser, and the local server behind it.

The page (`page/`) holds the user's work as the tables of a case, and edits them. For all else it
posts those tables to a task (`tasks/`). The server keeps no state: it checks each request (`guard`)
and hands it to a process (`workers`, `worker`), which is ended if the page hangs up.
"""
