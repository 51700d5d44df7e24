"""From bytes to cells, and what one cell says: a number, a time or a word."""
