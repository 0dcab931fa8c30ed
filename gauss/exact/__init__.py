"""The exact system, and what rational arithmetic proves of it. Nothing here loads the compiler."""
