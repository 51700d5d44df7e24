"""What science keeps in the database: tracks, studies, and the terms on which they are kept."""
