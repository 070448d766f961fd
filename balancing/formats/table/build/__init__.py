"""Make the dataset from all of a table, once the roles of its columns are decided."""
