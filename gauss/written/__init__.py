"""What users write: expressions, values and files. Nothing here loads the compiler."""
