"""Files that are just past each limit."""
